// The trucks that each coming hour should bring, with their range.

import { h } from '../core/dom.js';
import { moment, number } from '../core/format.js';
import { chart } from '../parts/chart.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Outlook} from '../core/types.js' */

/** @param {Outlook} outlook @returns {Tag} */
export function trucksChart({ hours, time_zone: timeZone }) {
  const busiest = hours.reduce((most, hour) => (hour.trucks.likely > most.trucks.likely ? hour : most));
  const summary = `The busiest hour should be that from ${moment(busiest.from)}, with about ${number(busiest.trucks.likely)} trucks.`;
  const weekday = new Intl.DateTimeFormat('en-GB', { weekday: 'short', timeZone });
  const days = hours.map((hour) => weekday.format(new Date(hour.from)));
  const names = new Map(days.flatMap((day, index) => (index > 0 && day !== days[index - 1] ? [[index, day]] : [])));
  const across = { label: 'Each day is named at its start', most: hours.length - 1, names };
  const up = { label: 'Trucks in an hour', most: Math.max(...hours.map((hour) => hour.trucks.high)) };
  return h('div', h('p.muted', summary), chart(summary, across, up, (x, y) => {
    /** @param {'low' | 'likely' | 'high'} end @returns {string[]} */
    const points = (end) => hours.map((hour, index) => `${x(index)},${y(hour.trucks[end])}`);
    return [
      h('polygon.range', { points: [...points('high'), ...points('low').reverse()].join(' ') }),
      h('polyline.own', { points: points('likely').join(' ') }),
    ];
  }));
}
