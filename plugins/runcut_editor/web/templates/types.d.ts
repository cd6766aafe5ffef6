// What the server sends, as the page keeps it.

type Kind = "block" | "duty" | "crew";
type Exchange = "move" | "swap" | "tails";
type Figures = Record<string, number>;
/** A row's name, "" for the open work, or null for a new row. */
type Target = string | null;
type Version = "present" | "saved" | "proposal" | ["scenario", string];

interface Bar {
  look: string;
  start: number;
  end: number;
  label: string;
  /** What an edit calls it. Only a bar that has one can be selected. */
  value: any;
  origin: string;
  destination: string;
  trip: string;
  /** The trip to which its bus runs through. */
  next: string;
  /** Work that overlaps is painted in the upper half of its row, 0, or in the lower, 1. */
  half?: number;
}

interface Row {
  key: string;
  kind: Kind;
  name: Target;
  pinned: boolean;
  bars: Bar[];
  total: string;
  facts?: Record<string, string>;
  bus?: [string, string];
}

interface Picked {
  row: Row;
  bar: Bar;
}

interface Fault {
  tab: string;
  row: string;
  time: number | null;
  item: string;
  message: string;
  rule: string;
}

interface Job {
  title: string;
  stage: string;
  share: number;
  best: number | null;
}

interface State {
  revision: number;
  job: Job | null;
  failure: string;
  notes: string[];
  /** The rest is there only when a plan is open. */
  title?: string;
  tab: string;
  tabs: { name: string; dates: string }[];
  keys: string[];
  rows: any[];
  figures: Figures;
  faults: Fault[];
  cost: number;
  weeks: number;
  unsaved: boolean;
  undo: string;
  redo: string;
  scenarios: string[];
  proposal: boolean;
  /** A day has the next four, and the roster has `days`. */
  task?: string;
  places?: Record<string, string>;
  routes?: string[];
  fleet?: [string, string][];
  days?: string[];
}

interface RuleField {
  key: string;
  value: string;
  about: string;
  choices: string[];
}

interface Point {
  id: string;
  name: string;
  lat: number | null;
  lon: number | null;
}

interface Survey {
  name: string;
  week: string;
  days: [string, number][];
  out: string;
  terminals: Point[];
  depots: Point[];
  namesDepots: boolean;
  courses: [string, Point[]][];
  ruleSets: string[];
}

/** Relief points, each as a time and a place. */
type Reliefs = Record<"within" | "start" | "end", [number, string][]>;
