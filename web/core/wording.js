// The service writes for programs. This puts its messages in the words that the screen uses.

/** @type {Record<string, string>} */
const FIELDS = {
  bay_numbers: 'the bay numbers', bay_s: 'the time for a bay', budget_s: 'the idle time',
  closed_bays: 'closed bays', closed_stacks: 'closed stacks', confirm_jobs: 'confirming jobs',
  dangerous_bays: 'dangerous goods bays', date_order: 'the order of dates', departs_at: 'the departure',
  digging_slots: 'the slots kept for digging', expected_at: 'the start of the window',
  expected_until: 'the end of the window', from_bay: 'the first bay', imo_class: 'the IMO class',
  length_ft: 'the length', loading_weight: 'the weight of loading time', max_weight_kg: 'the greatest weight',
  min_weight_kg: 'the least weight', one_length_per_bay: 'one length in a bay', out_of_gauge: 'out of gauge',
  overhang_bays: '45 ft bays', quay_cranes: 'the quay cranes', reefer_bays: 'reefer bays',
  reefer_tiers: 'the reefer tiers', rehandle_s: 'the time for a lift', row_s: 'the time for a row',
  size_type: 'the size', start_s: 'the time to start and stop', step_s: 'the length of a step',
  time_zone: 'the time zone', to_bay: 'the last bay', weight_class_limits_kg: 'the weight class limits',
  weight_kg: 'the weight', arrived_at: 'the time of arrival', apart_bays: 'the bays apart',
  leave: 'the boxes that stay behind', call: 'the call', booking: 'the booking', to: 'the slot',
};

/** Remedies that name a route, with what to do on the screen. @type {[RegExp, string][]} */
const REMEDIES = [
  [/; GET \S+ lists those there are/, ''],
  [/ with (PUT|DELETE) \/\S+/, ''],
  [/PUT one here/, 'upload one'],
  [/POST its load-out first/, 'start its loading first'],
  [/GET its load-out, or DELETE that to call it off/, 'open its loading, where it can be called off'],
  [/send it to POST \/edi/, 'import it as EDIFACT messages'],
  [/send `Authorization: Bearer KEY` with one/, 'enter one'],
];

/** What stands in quotes is the user's own, and stays as it is. @param {string} text @returns {string} */
export function plainWords(text) {
  const advised = REMEDIES.reduce((rest, [route, advice]) => rest.replace(route, advice), text);
  return advised.replace(/"(?:[^"\\]|\\.)*"|`([a-z_]+)`|\b(?:costs\.)?([a-z]+(?:_[a-z]+)+)\b/g, (whole, marked, bare) =>
    (Object.hasOwn(FIELDS, marked ?? bare) ? FIELDS[marked ?? bare] : whole));
}
