import { columnOf, type Table } from "../../catalog/table.ts";
import { bareName, isUniqueIn, type Link, type Links } from "./links.ts";

const PEOPLE = /^((app|auth)_?)?(users?|profiles?|persons?|people)$/;
const SIGN_IN = /^((hashed|encrypted)?password(hash|digest)?|lastlogin(at)?|emailverified(at)?)$/;
const CONTACT = /^(email|username|lastlogin)/;
const MEMBERSHIP = /(member(ship)?|role)s?$/;
const FEW_COLUMNS = 10;

/** Whether its rows are those who sign in. A password alone does not show it: a shared link may have one. */
export function holdsPeople({ name, columns }: Table): boolean {
  const has = (sign: RegExp): boolean => columns.some((column) => sign.test(bareName(column.name)));
  return PEOPLE.test(name) || (has(SIGN_IN) && has(CONTACT));
}

/** As `users_on_team` and `ProjectUsers` are, and `user_pinned_note` is not. */
function isNamedAfter(table: Table, ...sides: Table[]): boolean {
  const stems = sides.map(({ name }) => bareName(name).replace(/(ie|e)?s$|y$/, ""));
  const rest = stems.reduce((name, stem) => name.replace(stem, " "), bareName(table.name)).split(" ");
  return rest.length === sides.length + 1 && rest.every((part) => /^(y|(ie|e)?s)?(to|on|in)?$/.test(part));
}

/** As `role` and `team_role` are for a team. `lane_role` is a role in something else. */
function isRoleIn(group: Table, column: string): boolean {
  const prefix = /^(.*)roles?(id)?$/.exec(bareName(column))?.[1];
  return prefix !== undefined && [bareName(group.name), "user", "member"].some((name) => name.startsWith(prefix));
}

function isMembership({ from: table, column, to: group }: Link, links: Links): boolean {
  const person = links.from(table).find(({ to }) => holdsPeople(to));
  if (!person || holdsPeople(table) || isUniqueIn(table, [person.column]) || isUniqueIn(table, [column])) return false;
  const isOfOther = ({ to, isRequired }: Link): boolean =>
    isRequired && to !== group && !holdsPeople(to) && !MEMBERSHIP.test(to.name);
  if (links.from(table).some(isOfOther)) return false;
  // A pair of a person and a post is a vote or a bookmark, unless it gives a role or is named after the two.
  const isPlainPair = table.columns.length <= FEW_COLUMNS && isNamedAfter(table, group, person.to);
  const hasRole = table.columns.some(({ name }) => isRoleIn(group, name));
  const isInvitation = /invit/.test(table.name) || !!columnOf(table, "token");
  return !isInvitation && (isPlainPair || hasRole || MEMBERSHIP.test(table.name));
}

/** The tables that say which people belong to each row of another, where one person may belong to several. */
export function membershipsOf(group: Table, links: Links): Table[] {
  const memberships = links.all.filter((link) => link.to === group && isMembership(link, links));
  return memberships.map(({ from }) => from).sort((a, b) => a.columns.length - b.columns.length);
}

/** Where tables of people refer to a table by one of these columns. */
export function peopleOf(group: Table, columns: readonly string[], links: Links): Link[] {
  return links.all.filter(({ from, column, to }) => to === group && columns.includes(column) && holdsPeople(from));
}
