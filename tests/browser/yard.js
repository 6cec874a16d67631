// Small terminals to test on, built through the API.

/** A container number with its ISO 6346 check digit. */
function containerNumber(serial) {
  const body = `TSTU${String(serial).padStart(6, '0')}`;
  const letters = { S: 30, T: 31, U: 32 };
  const sum = [...body].reduce((total, sign, place) => total + (letters[sign] ?? Number(sign)) * 2 ** place, 0);
  return body + ((sum % 11) % 10);
}

export const BOOKINGS = [
  { reference: 'NEAR', customer: 'Alder Timber', port: 'SGSIN', length_ft: 20, weight_kg: 7000, count: 6 },
  { reference: 'FAR', customer: 'Birch Paper', port: 'NLRTM', length_ft: 40, weight_kg: 21000, count: 4 },
];

/** Block `id` and a call `C-id` that uses it. The simplest strategy keeps a debug build quick. */
export async function blockWithCall(server, id, { layout, call } = {}) {
  const name = encodeURIComponent(id);
  await server.api('PUT', `/blocks/${name}`, { bays: 8, rows: 3, tiers: 3, strategy: 'category', ...layout });
  await server.api('PUT', `/calls/C-${name}`, {
    vessel: 'TEST VESSEL', voyage: id, departs_at: '2030-03-09T18:00:00Z', blocks: [id], ports: ['SGSIN', 'NLRTM'],
    weight_class_limits_kg: [10000], bookings: BOOKINGS, ...call,
  });
}

let serial = 0;
export const nextNumber = () => containerNumber(++serial);

/** Posts a truck with one box, and gives its placement. */
export async function arrive(server, block, booking, truck) {
  const body = { call: `C-${block}`, booking, truck, containers: [{ number: nextNumber() }] };
  return (await server.api('POST', '/arrivals', body)).placements[0];
}

/** Stands boxes of the block's call in given slots, and gives their numbers. */
export async function stand(server, block, boxes) {
  const containers = boxes.map((box) =>
    ({ number: nextNumber(), call: `C-${block}`, length_ft: 20, port: 'SGSIN', weight_kg: 7000, ...box }));
  await server.api('POST', `/blocks/${block}/stock`, { containers });
  return containers.map((box) => box.number);
}

export const textFile = (name, lines) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(lines.join('\n')) });
