// Views describe the page afresh on every change, and `patch` alters only the nodes that differ.
// Nodes that stay keep their focus, scroll position and typed text. Strings only ever become text nodes.

/** @typedef {Tag | string | number | false | null | undefined | Children} Child */
/** @typedef {Child[]} Children */

/**
 * Attributes, and also: `key`, which identifies a node among its siblings; `on…`, listeners; `vars`, CSS custom
 * properties; and `mounted`, which is called once the element is in the page.
 * @typedef {Record<string, any>} Props
 */

/** @typedef {{node: Element | Text, shown: Tag | string, children: Mounts}} Mount */
/** @typedef {Map<string, Mount>} Mounts */

const SVG = 'http://www.w3.org/2000/svg';

export class Tag {
  /** @param {string} name @param {Props} props @param {Children} children */
  constructor(name, props, children) {
    this.name = name;
    this.props = props;
    this.children = children;
  }
}

/**
 * Describes an element, as in `h('a.button', {href}, 'Open')`.
 * @param {string} selector The tag's name, and any classes after dots.
 * @param {...(Props | Child)} rest Optional props, then children.
 * @returns {Tag}
 */
export function h(selector, ...rest) {
  const names = selector.split('.');
  const name = /** @type {string} */ (names.shift());
  const first = rest[0];
  const hasProps = typeof first === 'object' && first !== null && !(first instanceof Tag) && !Array.isArray(first);
  const props = hasProps ? { .../** @type {Props} */ (rest.shift()) } : {};
  props.class = names.concat(props.class).filter(Boolean).join(' ') || undefined;
  return new Tag(name, props, /** @type {Children} */ (rest));
}

/**
 * A child with no key goes by its place in the nested lists, so that a list which grows displaces nothing after it.
 * @param {Children} children @param {string} path @param {Map<string, Tag | string>} into
 * @returns {Map<string, Tag | string>}
 */
function keyed(children, path, into) {
  children.forEach((child, index) => {
    if (Array.isArray(child)) keyed(child, `${path}${index}.`, into);
    else if (child instanceof Tag) {
      const key = `${path}${child.name}:${child.props.key ?? index}`;
      // Of two with one key, the second would otherwise take the place of the first.
      into.set(into.has(key) ? `${key}:${index}` : key, child);
    } else if (child || child === 0) into.set(`${path}${index}`, String(child));
  });
  return into;
}

/** @param {HTMLElement} element @param {string} name @param {any} value @returns {void} */
function setProp(element, name, value) {
  if (name === 'key' || name === 'mounted') return;
  if (name === 'vars') {
    // Through the CSSOM, since the Content-Security-Policy forbids a style attribute.
    for (const variable in value) element.style.setProperty(`--${variable}`, value[variable]);
  } else if (name.startsWith('on')) Reflect.set(element, name, value ?? null);
  else if (value == null || (value === false && !name.startsWith('aria-'))) element.removeAttribute(name);
  else element.setAttribute(name, value === true && !name.startsWith('aria-') ? '' : value);
}

/** @param {HTMLElement} element @param {Props} before @param {Props} after @returns {void} */
function setProps(element, before, after) {
  for (const name in before) if (!(name in after)) setProp(element, name, null);
  for (const name in after) if (after[name] !== before[name]) setProp(element, name, after[name]);
}

/** @param {Element} parent @param {Tag | string} child @returns {Mount} */
function create(parent, child) {
  if (typeof child === 'string') return { node: new Text(child), shown: child, children: new Map() };
  const isSvg = child.name === 'svg' || parent.namespaceURI === SVG;
  const node = isSvg ? document.createElementNS(SVG, child.name) : document.createElement(child.name);
  if (child.props.mounted) queueMicrotask(() => child.props.mounted(node));
  return { node, shown: new Tag(child.name, {}, []), children: new Map() };
}

/**
 * Makes an element's content match its description.
 * @param {Element} parent @param {Children} children @param {Mounts} before What the last call returned.
 * @returns {Mounts}
 */
export function patch(parent, children, before) {
  const wanted = keyed(children, '', new Map());
  // Removing first means that the nodes which stay need not move. A node that moves loses the focus.
  for (const [key, mount] of before) if (!wanted.has(key)) mount.node.remove();
  /** @type {Mounts} */
  const after = new Map();
  let next = parent.firstChild;
  for (const [key, child] of wanted) {
    const mount = before.get(key) ?? create(parent, child);
    if (child instanceof Tag) {
      const element = /** @type {HTMLElement} */ (mount.node);
      setProps(element, /** @type {Tag} */ (mount.shown).props, child.props);
      mount.children = patch(element, child.children, mount.children);
    } else if (child !== mount.shown) mount.node.nodeValue = child;
    mount.shown = child;
    if (mount.node === next) next = next.nextSibling;
    else parent.insertBefore(mount.node, next);
    after.set(key, mount);
  }
  return after;
}
