import type { Icon } from '@tabler/icons-react';
import type { CSSProperties, ReactNode } from 'react';

/** Each is a colour in styles.css, legible as text in both themes. */
export type Tone = 'good' | 'bad' | 'caution' | 'unsure' | 'broken' | 'neutral' | 'accent';

/** How a state is shown: never by its colour alone. */
export interface Look {
  label: string;
  tone: Tone;
  icon: Icon;
}

export function toneStyle(tone: Tone): CSSProperties {
  return { '--tone': `var(--${tone})`, '--fill': `var(--${tone}-fill, var(--${tone}))` } as CSSProperties;
}

export function Mark({ look, width, iconSize = 16 }: { look: Look; width?: number; iconSize?: number }): ReactNode {
  return (
    <span className="toned" style={{ ...toneStyle(look.tone), width }}>
      <look.icon size={iconSize} aria-hidden />
      {look.label}
    </span>
  );
}
