// What the Go side sends: see shop.go, front.go and replan.go. Times and rates are whole thousandths.

interface Content { shop: ShopData | null; front: Front | null; source: string }

interface ShopData {
  name: string;
  paper: boolean;
  cells: string[];
  machines: { id: string; cell: number; calendar: number }[];
  parts: Part[];
  calendars: [number, number][][];
  steps: string;
  setups: string;
  transfers: string;
  clock: Clock | null;
  now: number;
  bound: number;
  replan: { key: string; steps: string; lateBefore: string[] } | null;
}

interface Part {
  id: string;
  steps: number;
  due: number | null;
  earlinessCost: number;
  tardinessCost: number;
  move: number;
  moves?: number[];
  family: number;
  release: number;
  after?: number[];
  fixed?: [number, number][];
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

/** A row of the Gantt chart: a cell's heading, or the operations of a machine or a part in order of time. */
interface GanttRow { label: string; heading?: boolean; operations: number[]; machine?: number; part?: number }
