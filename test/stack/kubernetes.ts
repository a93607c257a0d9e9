import { parseAllDocuments } from 'yaml';
import { runTool } from './support/tools.js';

export const objectsIn = (yaml) => parseAllDocuments(yaml).flatMap((document) => document.toJS() ?? []);

export const build = async (folder) =>
  objectsIn(await runTool('kustomize', ['build', `deploy/kubernetes/${folder}`]));

/** For `typeErrors`: an object beside the type that its API gives it. */
export function checkOf(value) {
  const models = value.apiVersion.startsWith('monitoring.')
    ? '@kubernetes-models/prometheus-operator'
    : 'kubernetes-models';
  return { name: value.kind, value, type: `import('${models}/${value.apiVersion}').I${value.kind}` };
}
