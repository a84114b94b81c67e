// What the Go side sends: see shop.go, front.go and replan.go. Times and rates are whole thousandths.

interface Content { shop: ShopData | null; front: Front | null; source: string }

interface ShopData {
  name: string;
  paper: boolean;
  cells: string[];
  machines: Holder[];
  resources: Holder[];
  parts: Part[];
  calendars: string[];
  steps: string;
  travel: string;
  hasSetups: boolean;
  labels: LabelData;
  clock: Clock | null;
  now: number;
  bound: number;
  replan: { key: string; steps: string; lateBefore: string[] } | null;
}

/** A machine, an operator or a tool. */
interface Holder { id: string; cell: number; calendar: number; unlimited?: boolean }

interface LabelData { names: string[]; headings: string[]; known: number; texts: string[]; packed: string; setups: boolean }

interface Part {
  id: string;
  steps: number;
  due: number | null;
  earlinessCost: number;
  tardinessCost: number;
  move?: number;
  moves?: number[];
  release: number;
  after?: number[];
  fixed?: [number, number, number, number][];
}

interface Clock { start: number; unit: number }

interface Front { plans: Plan[]; run: Run }

interface Plan { key: string; values: number[]; late: number; packed?: string; changes?: Changes }

interface Changes { machine: number; order: number; resource: number; reordered: string; restaffed: string; least: boolean; beside: boolean; advice?: string; gains?: string }

interface Run {
  id: string;
  settings: [string, string][];
  iterations: number;
  evaluations: number;
  seconds: number;
  stoppedBy: string;
  repeatable: boolean;
  progress: number[][];
  islands: Island[];
  links: number[][];
  periods: number[][];
}

interface Island {
  number: number;
  algorithm: string;
  worker: string;
  iterations: number;
  evaluations: number;
  sent: number;
  accepted: number;
  plans: number;
}

// What the page's modules share.

/** A column of a table. It sorts by value, and shows text or else that value. */
interface Column<Row> {
  title: string;
  value: (row: Row) => number | string;
  text?: (row: Row) => string | Node;
  words?: boolean;
}

/** A row of the Gantt chart: a cell's heading, or the operations of a holder or a part in order of time. */
interface GanttRow { label: string; heading?: boolean; operations: number[]; holder?: number; part?: number }
