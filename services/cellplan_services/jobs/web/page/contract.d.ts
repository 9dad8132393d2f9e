// The JSON form of the messages in protos/cellplan/v1, as far as the page uses them.
// A test holds each field here against the message of the same name.

interface Fault { field: string; description: string }
interface Notice { code: string; message: string }
interface Scenario {
  id: string; version: number; name: string; updated_at: string; files: ScenarioFile[];
  picture?: ScenarioFile; plans: ScenarioPlan[]; choices: Choices; reading?: Reading;
  questions: Question[]; faults: Fault[]; previews: TablePreview[]; values: ValueInForce[];
  proposes: boolean; outline?: Plant; machine_hours: Record<string, number>;
}
interface ScenarioFile { name: string; size: number; digest: string }
interface ScenarioPlan { job: Job; kind: string; current: boolean }
interface Choices {
  answers: string[]; tables: Record<string, string>; columns: ColumnChoice[]; hours?: TypedValue;
  transfer_cost?: TypedValue; relocation_cost?: TypedValue; demand_scale?: number;
  options?: JobOptions; pools: Pool[]; machines: MachineEdit[]; cells: DrawnCell[];
  layout?: TodaysLayout; pins: Pin[]; picture_width?: number;
}
interface ColumnChoice { table: string; header: string; role: string }
interface TypedValue { value: number; replaces_files: boolean }
interface ValueInForce {
  name: "hours" | "transfer_cost" | "relocation_cost"; holds: string; lowest_in_files?: number;
  highest_in_files?: number; note: string;
}
interface JobOptions {
  cells?: number; choose_cells?: boolean; method?: string; max_spread?: number; effort?: number;
  time_limit?: number; max_load?: number; max_moves?: number; horizon?: number; duplicates?: number;
}
interface Pool { name: string; members: string[] }
interface MachineEdit {
  name: string; kind?: string; available?: number; price?: number; relocation_cost?: number;
  space?: number;
}
interface DrawnCell {
  name: string; x?: number; y?: number; max_space?: number; width?: number; height?: number;
}
interface TodaysLayout { machines: Installation[] }
interface TablePreview {
  source: string; table: string; columns: PreviewColumn[]; roles: string[]; rows: number;
}
interface PreviewColumn { header: string; role: string; used: boolean; values: string[] }

interface Plant {
  parts: Part[]; machines: Machine[]; cells: Cell[]; layout: Installation[]; pins: Pin[];
  distances: Distance[];
}
interface Part { name: string }
interface Machine {
  name: string; kind: string; available?: number; price?: number; relocation_cost?: number;
  space?: number; members: string[];
}
interface Cell { name: string; max_space?: number; x?: number; y?: number }
interface Distance { from_cell: string; to_cell: string; distance: number }
interface Installation { machine: string; cell: string; count: number }
interface Pin { part: string; cell: string; period?: string }

interface Question { place: string; cause: string; answers: Answer[]; code: string }
interface Answer { label: string; settings: string; totals?: Totals; example: string }
interface Reading {
  tables: TableReading[]; totals: Totals; warnings: Notice[]; settings: string; audit: Account[];
  suggestions: Question[];
}
interface TableReading { table: string; notes: string[] }
interface Account {
  table: string; subject: string; fate: string; code: string; reason: string; count: number;
  pieces?: number; hours?: number;
}
interface Totals {
  orders?: number; parts: number; machines: number; periods: string[]; pieces: number;
  hours: number; busiest_machines: Record<string, number>; moves: number;
}
interface Job {
  id: string; state: string; name: string; created_at: string; finished_at?: string;
  expires_at?: string; progress?: Progress; stop_requested: boolean;
  summary?: Summary; summary_text: string; files: string[]; faults: Fault[];
  reading?: Reading;
}
interface Progress { stage: string; fraction: number; best?: number }

interface TriedLayout { plan: string; drags: Drag[] }
interface Drag { machine: string; from_cell: string; to_cell: string; period: string }
interface Evaluation {
  cells: Cell[]; periods: string[]; schedule: CellPeriod[]; meets_demand: boolean;
  total_cost?: number; costs?: Record<string, number>; trips: number; distance: number;
  traffic: Traffic[]; stations: Station[]; moves: Move[]; broken_rules: Notice[];
  warnings: Notice[]; lead_times?: LeadTimes; holding_cost?: number; purchases: Purchase[];
}
interface Purchase { machine: string; count: number; cost?: number }
interface CellPeriod {
  cell: string; period: string; parts: string[]; machines: Record<string, number>;
}
interface Traffic {
  period: string; from_cell: string; to_cell: string; trips: number; distance: number;
}
interface Station {
  machine: string; cell: string; period: string; load: number; limit: number; full: boolean;
}
interface Move {
  period: string; machine: string; from_cell?: string; to_cell?: string; count: number;
}
interface LeadTimes { overall: LeadTime }
interface LeadTime { planned?: Stay }
interface Stay { hours?: number; full_share: number }
