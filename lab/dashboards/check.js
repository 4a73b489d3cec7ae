// Type-checks each dashboard as a literal of the Foundation SDK's types, which Grafana generates from its schema.
// A literal is checked for unknown fields too. The SDK spells enums as TypeScript enums, so those are widened to their strings.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import ts from "typescript";

// This check is not kept in that folder, since Grafana loads every JSON file below it as a dashboard.
const DASHBOARDS = "../../dashboards";
const SDK = "@grafana/grafana-foundation-sdk";
const PANELS = ["stat", "table", "timeseries"];
const FILE = "generated.ts";

const lines = [
  ...["dashboard", "prometheus", ...PANELS].map((name) => `import type * as ${name} from "${SDK}/${name}";`),
  "type Json<T> = T extends string ? `${T}` : T extends object ? { [K in keyof T]: Json<T[K]> } : T;",
  "type Some<T> = T extends object ? { [K in keyof T]?: Some<T[K]> } : T;",
];
const expect = (type, value) => lines.push(`{ const value: ${type} = ${JSON.stringify(value)}; }`);

for (const name of readdirSync(DASHBOARDS).filter((file) => file.endsWith(".json"))) {
  const { panels, annotations, ...board } = JSON.parse(readFileSync(`${DASHBOARDS}/${name}`, "utf8"));
  expect(`Json<Omit<dashboard.Dashboard, "annotations">>`, board);
  // The query of an annotation belongs to its data source, and the SDK leaves those fields out.
  annotations.list.forEach(({ step, titleFormat, textFormat, ...rest }) => expect("Json<dashboard.AnnotationQuery>", rest));
  for (const { targets, ...panel } of panels) {
    expect("Json<dashboard.Panel>", panel);
    expect(`Some<Json<${panel.type}.Options>>`, panel.options);
    if (panel.fieldConfig.defaults.custom) expect(`Json<${panel.type}.FieldConfig>`, panel.fieldConfig.defaults.custom);
    targets.forEach((target) => expect("Some<Json<prometheus.Dataquery>>", target));
  }
}

writeFileSync(FILE, lines.join("\n"));
const options = { strict: true, noEmit: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: [] };
const problems = ts.getPreEmitDiagnostics(ts.createProgram([FILE], options));
rmSync(FILE);
problems.forEach((problem) => console.error(ts.flattenDiagnosticMessageText(problem.messageText, "\n")));
console.log(`dashboards: ${lines.length} declarations, ${problems.length} problems`);
process.exit(problems.length ? 1 : 0);
