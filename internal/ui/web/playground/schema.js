/**
 * @typedef {{ kind: string, name: ?string, ofType?: ?TypeRef }} TypeRef
 * @typedef {{ name: string, description: ?string, type?: TypeRef, args?: Member[] }} Member
 * @typedef {{ name: string, description: ?string, fields: ?Member[], inputFields: ?Member[], enumValues: ?Member[] }} Type
 */

export const schemaQuery = `{ __schema { types { name description
  fields { name description type { ...Ref } args { name type { ...Ref } } }
  inputFields { name description type { ...Ref } }
  enumValues { name description } } } }
fragment Ref on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }`;

/**
 * @param {string} tag
 * @param {...(Node|string)} children Strings become text, never markup.
 * @returns {HTMLElement}
 */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * Shows one type, with links to the types that it names.
 * @param {HTMLElement} panel
 * @param {Type[]} types
 * @param {string} name
 * @returns {void}
 */
export function showType(panel, types, name) {
  /** @type {(target: string) => HTMLElement} */
  const link = (target) => {
    const button = element("button", target);
    button.addEventListener("click", () => showType(panel, types, target));
    return button;
  };
  /** @type {(ref: TypeRef) => (Node|string)[]} */
  const spell = (ref) => {
    if (!ref.ofType) return [link(ref.name ?? "")];
    return ref.kind === "LIST" ? ["[", ...spell(ref.ofType), "]"] : [...spell(ref.ofType), "!"];
  };
  /** @type {(member: Member) => (Node|string)[]} */
  const signature = ({ name, args = [], type }) => [
    name,
    ...args.flatMap((arg, i) => [i ? ", " : "(", ...signature(arg)]),
    args.length ? ")" : "",
    ...(type ? [": ", ...spell(type)] : []),
  ];

  const type = types.find((candidate) => candidate.name === name);
  const members = [type?.fields, type?.inputFields, type?.enumValues].flatMap((list) => list ?? []);
  panel.replaceChildren(
    element("nav", link("Query"), link("Mutation"), link("Subscription")),
    element("h3", name),
    element("p", type?.description ?? ""),
    ...members.flatMap((member) => [element("code", ...signature(member)), element("p", member.description ?? "")]),
  );
  panel.scrollTop = 0;
}
