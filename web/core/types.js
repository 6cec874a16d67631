// What the dashboard reads of the API's answers. /openapi.json describes them in full.

/** @typedef {'viewer' | 'crane' | 'gate' | 'planner' | 'admin'} Role */
/** @typedef {{name: string, role: Role, has_key: boolean, demo: boolean}} Identity */
/** @typedef {{bay: number, row: number}} Spot */
/** @typedef {Spot & {tier: number}} Slot */
/** @typedef {{from_bay: number, bays: number[], distance_bays: number}} CraneRoute */
/** @typedef {{length_ft: number, reefer: boolean, out_of_gauge: boolean, imo_class?: string, other_imo_classes?: string[]}} Cargo */
/** @typedef {{blocking: number, gate_bays: number, loading_bays: number, waiting_s: number, total_s: number}} Cost */
/** @typedef {{rehandle_s: number, bay_s: number, start_s: number, row_s: number, loading_weight: number, loading_travel: boolean}} Rates */

/**
 * @typedef {{containers: number, used_teu: number, capacity_teu: number, blocking: number, planned: number,
 *   unplaced: number, open_jobs: number, waiting_trucks: number}} Summary
 * @typedef {{id: string, bays: number, rows: number, tiers: number, strategy: string, version: number,
 *   crane_bay: number, clock: string | null, reefer_bays?: number[], dangerous_bays?: number[],
 *   overhang_bays?: number[], closed_bays: number[], closed_stacks: Spot[], summary: Summary,
 *   costs: Rates, reefer_tiers?: number, digging_slots: number, one_length_per_bay?: boolean, confirm_jobs?: boolean,
 *   segregation: {classes: string[], apart_bays: number}[], bay_numbers?: string, notation?: string,
 *   warnings: string[]}} Block
 * @typedef {{bay: number, call: string | null, port: string | null, boxes: number}} BayShare
 */

/**
 * A box that stands, or, with no `container`, a slot that the plan keeps for one.
 * @typedef {Slot & Cargo & {label: string, container?: string, block?: string, call: string | null,
 *   booking: string | null, customer: string | null, port: string | null, weight_kg: number | null,
 *   weight_class: number | null, blocking?: boolean, arrived_at?: string | null}} Box
 */

/**
 * @typedef {Box & {container: string, block: string}} Standing
 * @typedef {{crane_bay: number, last_route: CraneRoute | null, containers: Standing[]}} State
 * @typedef {{call: string, booking: string, length_ft: number, count: number}} Unplaced
 * @typedef {{slots: Box[], unplaced: Unplaced[], cost: Cost, binding: boolean}} Plan
 * @typedef {{id: number, at: string, actor: string, kind: string, block: string | null,
 *   detail: {label?: string, reason?: string, from?: Slot, to?: Slot}}} YardEvent
 * @typedef {{container: string, in_yard: Standing | null, history: YardEvent[]}} Container
 */

/**
 * @typedef {{id: string, status: 'open' | 'loaded' | 'cancelled', vessel: string, voyage: string,
 *   service: string | null, departs_at: string, blocks: string[], ports: string[],
 *   weight_class_limits_kg: number[], booked: number, arrived: number, due: number, warnings: string[],
 *   loading_order: string, quay_cranes: number, loading: Progress | null, has_stow_plan?: boolean}} Call
 * @typedef {{paused: boolean, aboard: number, to_load: number, relocations: number, stow_step: number | null,
 *   queues?: Record<string, number>}} Progress
 * @typedef {Cargo & {reference: string, customer: string | null, port: string, weight_kg: number, count: number,
 *   arrived: number, due: number, no_shows: number, expected_at: string | null, forecast_at: string | null,
 *   expected_until: string | null, first_arrived_at: string | null, announced: string[],
 *   pin: {block: string, from_bay: number, to_bay: number} | null}} Booking
 * @typedef {{booking: string, customer: string | null, due: number, likely_at: string | null,
 *   chance_of_next: number}} Upcoming
 * @typedef {{sequence: Upcoming[], model: string, past_calls: number}} Forecast
 * @typedef {{arrivals: number, total_s: number, practice_s: number | null, category_s: number | null}} CoursePoint
 * @typedef {{arrivals: number, boxes: number, cost: Cost, category: Cost | null, saved_s: number | null, course: CoursePoint[],
 *   practice: Cost | null, saved_vs_practice_s: number | null, relocations: number | null,
 *   forecast: {arrivals: number, hits: number}}} Report
 * @typedef {{container: string, block: string, from_label?: string, to_label?: string, stow_step?: number,
 *   queue?: string, cell?: string, port?: string | null, weight_kg?: number | null, cargo?: Cargo | null}} Lift
 * @typedef {Lift & {kind: 'load' | 'relocate'}} Move
 * @typedef {{stow_step: number, queue?: string, busy_s: Record<string, number>, waiting_s: number}} StepWork
 * @typedef {{moves: Move[], steps: StepWork[], relocations: number, travel_bays: number, dry_run: boolean,
 *   swap_saving?: SwapSaving, warnings: string[]}} WorkList
 * @typedef {{total_s: number, relocations: number}} SwapSaving
 * @typedef {{step_s?: number, swap_like_boxes?: boolean, warnings: string[],
 *   slots: {step: number, count: number, queue?: string, container?: string}[]}} StowPlan
 * @typedef {{moves: Move[], cost_s: number, saving_s: number, rehandles_saved: number, expected: boolean,
 *   warnings: string[]}} Restack
 * @typedef {Lift & {id: string, kind: 'receive' | 'relocate' | 'load' | 'deliver', purpose: string,
 *   call: string | null, from?: Slot, to?: Slot}} Job
 * @typedef {{jobs: Job[], open: number, held: string[]}} JobList
 */

/**
 * @typedef {Slot & {container: string, label: string, reason: string, job?: string}} Placement
 * @typedef {{id: string, call: string, block: string, booking: string | null, truck: string | null,
 *   arrived_at: string, placements: Placement[], crane_route: CraneRoute, warnings: string[],
 *   voided: boolean}} Arrival
 * @typedef {{call: string, booking: string, truck: string, arrived_at: string,
 *   containers: {number: string}[]}} DemoTruck
 */

/**
 * @typedef {{name: string, examples: string[], field: string | null, is_guess: boolean}} OfferedColumn
 * @typedef {{columns: OfferedColumn[], fields: string[]}} ColumnOffer
 * @typedef {{row?: number, segment?: string, column?: string, detail: string}} Fault
 * @typedef {{code: string, detail: string, field?: string, errors?: Fault[], choices?: ColumnOffer}} Problem
 * @typedef {{name?: string, header_row: number, rows: number, ignored_columns: string[],
 *   columns: {column: string, header: string, field: string, read_as?: string}[],
 *   skipped_rows: {row: number, reason: string}[]}} SheetReading
 * @typedef {{format: string, encoding?: string, sheets: SheetReading[], warnings: string[],
 *   choices?: ColumnOffer}} Reading
 * @typedef {{index: number, type: string, reference: string | null, outcome: string, detail: string,
 *   warnings: string[], missing?: string[], unlisted?: string[]}} Message
 */

/**
 * The answer to any kind of file. Bookings name their references, where stock only counts its boxes.
 * @typedef {{reading?: Reading, warnings?: string[], messages?: Message[], bookings?: Booking[],
 *   added?: string[] | number, changed?: string[], unchanged?: string[] | number, calls?: unknown[],
 *   corrected?: number, removed?: number, slots?: StowPlan['slots'], swap_saving?: SwapSaving}} Imported
 */

export {};
