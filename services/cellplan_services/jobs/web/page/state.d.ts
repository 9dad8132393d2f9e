// The page's own types.

/** All that the page shows follows from this. */
interface State {
  address: Address;
  needsToken: boolean;
  /** Why what the address names cannot be shown. */
  failure?: Failure;
  /** The outcome of the latest action, until it is dismissed or another begins. */
  message?: Message;
  /** For screen readers. */
  spoken: string;
  /** As the server last confirmed it. */
  scenario?: Scenario;
  /** Changes that it has not confirmed yet, oldest first. */
  unsaved: Change[];
  /** Why they wait for the planner's word. */
  held?: Message & { isStale: boolean };
  /** What has been typed and not taken yet, by the id of its field. */
  drafts: Map<string, Draft>;
  picture?: Picture;
  /** The layout that was priced last. It need not be the one that is wanted now. */
  trial?: Trial;
  /** The same layout before its drags. */
  untouched?: Trial;
  /** Today's layout, priced to hold a plan against. */
  today?: Trial;
  trialFailure?: Failure;
  /** The machine whose menu is open. */
  picked?: { machine: string; cell: string; isMark?: boolean };
  /** The cell under the pointer, as it would be if it were dropped now. */
  sketch?: PlacedCell;
  /** The ends of the line of known length, as shares of the picture's width. */
  ruler?: Point[];
  rulerLength?: number;
  /** The machines that are ticked for a pool. */
  ticked: string[];
  /** The pixels that a floor may take. */
  floorWidth: number;
  /** Whether a request to plan or to copy is on its way. */
  isAsking: boolean;
  isAway: boolean;
  scenarios?: Listing<Scenario>;
  jobs?: Listing<Job>;
  /** A plan that was opened by its own address. */
  job?: Job;
  compared: Compared[];
}

interface Address {
  scenario: string; step: string; job: string;
  /** A plan's id, "today", or "" for the newest. */
  show: string;
  period: string; drags: Drag[];
  /** Each is a scenario's id, and perhaps a dot and what `show` would hold. */
  compare: string[];
}
interface Failure { status: number; faults: Fault[] }
interface Message { text: string; lines?: string[]; isBad?: boolean }
interface Draft { text: string; fault?: string; meanings?: number[]; taken?: string }
interface Listing<Item> { items: Item[]; next: string }
interface Picture { digest: string; url: string; aspect: number }
/** It may be made again on a newer version, so it must work from its arguments alone. */
type Edit = (choices: Choices, scenario: Scenario) => void;
interface Change {
  label: string; edit?: Edit; name?: string; files?: File[]; remove?: string; picture?: File;
  /** It takes the place of a waiting change with the same key. */
  key?: string;
  note?: string;
}
interface Trial {
  /** The plan, or the version of the scenario, that the drags were made on. */
  basis: string;
  drags: Drag[]; evaluation: Evaluation; hasLeadTime: boolean;
}
/** What the page uses of a job's summary.json. */
interface Summary {
  total_cost?: number; holding_cost?: number; warnings?: Notice[];
  staying_put_total_cost?: number; staying_put_holding_cost?: number;
  staying_put_added_machines?: number;
  before_refinement_total_cost?: number; before_refinement_holding_cost?: number;
}
interface Compared {
  entry: string; scenario?: Scenario; plan?: ScenarioPlan; evaluation?: Evaluation; fault?: string;
}

interface Point { x: number; y: number }
interface PlacedCell extends DrawnCell { x: number; y: number; width: number; height: number }
/** A cell in pixels, by its centre. */
interface Box extends Point { name: string; width: number; height: number }
interface Drawing {
  width: number; height: number; boxes: Box[];
  /** Pixels for one unit of distance. 0 if it is not to scale. */
  scale: number;
  /** Where x = 0, y = 0 is. */
  origin: Point;
  holdsMachines: boolean;
}
/** The copies of one machine type in one place. Outside the cells, `cell` is "". */
interface Standing {
  machine: string; cell: string; count: number; load?: number; limit?: number; tag?: string;
}
/** Takes one copy from a cell, or from "" for a new one, to a cell, or to "" for none. */
type Mover = (machine: string, from: string, to: string) => void;

interface Tag { tag: string; props: Record<string, unknown>; children: View[] }
type View = Tag | string | false | 0 | undefined | View[];
