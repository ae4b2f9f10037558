import { readdirSync, readFileSync, statSync } from 'node:fs';
import { installedPath } from '../../engine/base/installation.ts';

const DEFINITIONS =
  /^(StructureDefinition|ValueSet|CodeSystem|SearchParameter|ConceptMap|OperationDefinition|CapabilityStatement|CompartmentDefinition|NamingSystem|ImplementationGuide)-/;
const BUNDLES_OF_DEFINITIONS =
  /^Bundle-(types|resources|profiles-others|extensions|dataelements|searchParams|valuesets|valueset-expansions|v2-valuesets|v3-valuesets|conceptmaps|registry|externals|terminologies)\.json$/;

function filesOf(name: string) {
  return readdirSync(installedPath('node_modules', name))
    .filter((file) => /^[A-Z].*\.json$/.test(file))
    .toSorted()
    .map((file) => ({ file, path: installedPath('node_modules', name, file) }));
}

const read = ({ file, path }) => ({ file, text: readFileSync(path, 'utf8').trimStart() });

/** HL7's R4 examples that are instances rather than definitions. */
export function instanceExamples(maxBytes = Infinity) {
  return filesOf('hl7.fhir.r4.examples')
    .filter(({ file }) => !DEFINITIONS.test(file) && !BUNDLES_OF_DEFINITIONS.test(file))
    .filter(({ path }) => statSync(path).size <= maxBytes)
    .map(read);
}

/** A few small definitions of each type in one of HL7's packages. */
export function definitionExamples(name: string, perType: number, maxBytes: number) {
  const small = filesOf(name).filter(({ file, path }) => DEFINITIONS.test(file) && statSync(path).size <= maxBytes);
  return [...Map.groupBy(small, ({ file }) => file.split('-')[0]).values()]
    .flatMap((files) => files.filter((_, index) => index % Math.ceil(files.length / perType) === 0))
    .map(read);
}
