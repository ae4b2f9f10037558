import { createTheme, type CSSVariablesResolver } from '@mantine/core';

const SANS = "'Inter Variable', system-ui, sans-serif";
const FIELD = { defaultProps: { inputWrapperOrder: ['label', 'input', 'description', 'error'] } };

export const theme = createTheme({
  primaryColor: 'indigo',
  primaryShade: 8,
  defaultRadius: 6,
  respectReducedMotion: true,
  cursorType: 'pointer',
  fontFamily: SANS,
  fontFamilyMonospace: "ui-monospace, 'Cascadia Mono', Consolas, 'DejaVu Sans Mono', monospace",
  fontSizes: { xs: '0.75rem', sm: '0.8125rem', md: '0.875rem', lg: '1rem', xl: '1.25rem' },
  headings: {
    fontFamily: SANS,
    fontWeight: '620',
    sizes: { h1: { fontSize: '1.25rem' }, h2: { fontSize: '0.9375rem' }, h3: { fontSize: '0.8125rem' } },
  },
  colors: {
    dark: [
      '#dfe3ea',
      '#bcc3cf',
      '#9ba4b4',
      '#6d7686',
      '#373d4a',
      '#2a2f3a',
      '#20242d',
      '#171a21',
      '#12141a',
      '#0d0f13',
    ],
  },
  components: {
    Text: { defaultProps: { size: 'sm' } },
    Anchor: { defaultProps: { size: 'sm' } },
    Button: { styles: { root: { fontWeight: 550 } } },
    Badge: { defaultProps: { radius: 4, tt: 'none', fw: 550, lts: 0, px: 6, bg: 'var(--line)', c: 'inherit' } },
    InputWrapper: { styles: { label: { marginBottom: 3, fontWeight: 550 }, description: { fontSize: 12 } } },
    SegmentedControl: { styles: { label: { paddingInline: 10, fontWeight: 500 } } },
    Table: { defaultProps: { verticalSpacing: 8 } },
    Tabs: { defaultProps: { keepMounted: false } },
    Menu: { defaultProps: { position: 'bottom-end', shadow: 'md', withInitialFocusPlaceholder: false } },
    Select: { defaultProps: { ...FIELD.defaultProps, allowDeselect: false, checkIconPosition: 'right' } },
    MultiSelect: { defaultProps: { ...FIELD.defaultProps, searchable: true, checkIconPosition: 'right' } },
    TextInput: FIELD,
    Textarea: FIELD,
    NumberInput: { defaultProps: { ...FIELD.defaultProps, hideControls: true, allowNegative: false } },
    PasswordInput: FIELD,
    TagsInput: FIELD,
    Notification: {
      defaultProps: { withBorder: true, closeButtonProps: { 'aria-label': 'Dismiss' } },
      styles: { description: { color: 'var(--mantine-color-text)' } },
    },
  },
});

/** Mantine's own dimmed, link and error colours fall short of WCAG's 4.5 to 1. */
export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--mantine-color-text': '#1b1f29',
    '--mantine-color-dimmed': '#596273',
    '--mantine-color-placeholder': '#6b7384',
    '--mantine-color-error': '#bb2323',
    '--mantine-color-anchor': '#364fc7',
    '--mantine-color-red-filled': '#c92a2a',
  },
  dark: {
    '--mantine-color-placeholder': '#8d96a7',
    '--mantine-color-error': '#ff9494',
    '--mantine-color-anchor': '#9db1ff',
    '--mantine-color-red-filled': '#c92a2a',
  },
});
