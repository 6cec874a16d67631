// The dashboard's names for the API's types. `npm run typecheck` makes `#api` from the OpenAPI document.

/** @import * as Api from '#api' */

/**
 * @typedef {Api.Answers} Answers The answer of each operation, such as `GET /blocks/{block}`.
 * @typedef {Api.Arrival} Arrival
 * @typedef {Api.BayShare} BayShare
 * @typedef {Api.BlockImports} BlockImports
 * @typedef {Api.BlockView} Block
 * @typedef {Api.BookingView} Booking
 * @typedef {Api.CallView} Call
 * @typedef {Api.Cargo} Cargo
 * @typedef {Api.CatchingUp} CatchingUp
 * @typedef {Api.ColumnOffer} ColumnOffer
 * @typedef {Api.ContainerView} Container
 * @typedef {Api.Cost} Cost
 * @typedef {Api.Day} Day
 * @typedef {Api.DemoImport} DemoImport
 * @typedef {Api.Discharge} Discharge
 * @typedef {Api.ExpectedDeparture} Departure
 * @typedef {Api.Event} YardEvent
 * @typedef {Api.ForecastView} Forecast
 * @typedef {Api.Identity} Identity
 * @typedef {Api.Job} Job
 * @typedef {Api.ListedView} ListedBox
 * @typedef {Api.LoadChoice} LoadChoice
 * @typedef {Api.LoadingView} Progress
 * @typedef {Api.MessageReceipt} Message
 * @typedef {Api.Move} Move
 * @typedef {Api.OfferedColumn} OfferedColumn
 * @typedef {Api.Pickup} Pickup
 * @typedef {Api.Crane} Crane
 * @typedef {Api.JobList} JobList
 * @typedef {Api.Outlook} Outlook
 * @typedef {Api.ReportView} PilotReport
 * @typedef {Api.PlanView} Plan
 * @typedef {Required<Api.Costs>} Rates
 * @typedef {Api.Reading} Reading
 * @typedef {Api.Report} Report
 * @typedef {Api.ReportPart} ReportPart
 * @typedef {Api.Restack} Restack
 * @typedef {Api.Role} Role
 * @typedef {Api.Slot} Slot
 * @typedef {Api.Spot} Spot
 * @typedef {Api.Standing & {departure?: Departure, span?: number}} Standing The block's view adds when an import leaves.
 * @typedef {Omit<Api.State, 'containers'> & {containers: Standing[]}} State
 * @typedef {Api.StepWork} StepWork
 * @typedef {Api.StowPlanView} StowPlan
 * @typedef {Api.Summary} Summary
 * @typedef {Api.SwapSaving} SwapSaving
 * @typedef {Api.WorkList} WorkList
 * @typedef {Api.Worth} Worth
 */

/** @typedef {Pick<Api.Problem, 'detail' | 'field' | 'errors' | 'choices'> & {code?: Api.Code}} Problem */

/**
 * A box that stands, or, with no `container`, a slot that the plan keeps for one.
 * @typedef {Omit<Standing, 'container' | 'block' | 'blocking'> & Partial<Standing>} Box
 */

/** @typedef {Api.ArrivalRequest & {call: string, arrived_at: string}} DemoTruck */

/**
 * The answer to any kind of file. Bookings name their references, where stock only counts its boxes.
 * @typedef {Partial<Pick<Api.Receipt, 'messages' | 'warnings'> & Pick<Api.Amendment, 'bookings' | 'changed' | 'reading'>
 *   & Pick<Api.Stocked, 'corrected' | 'removed'> & Pick<Api.HistoryView, 'calls'> & Pick<StowPlan, 'slots' | 'swap_saving'>
 *   & Pick<Api.MovesTaken, 'recorded' | 'repeated' | 'refused' | 'errors'> & Record<'added' | 'unchanged', Api.Amendment['added'] | Api.Stocked['added']>>} Imported
 */

export {};
