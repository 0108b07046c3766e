import { groupedBy } from "../../source/group-by.ts";

/** Disjoint sets. A member that was never joined is a set of its own. */
export class Partition<T> {
  private readonly parents: Map<T, T>;

  constructor(original?: Partition<T>) {
    this.parents = new Map(original?.parents);
  }

  /** Grows whenever two sets become one. */
  get joins(): number {
    return this.parents.size;
  }

  root(member: T): T {
    let root = member;
    for (let parent; (parent = this.parents.get(root)) !== undefined;) root = parent;
    for (let at = member, parent; (parent = this.parents.get(at)) !== undefined; at = parent)
      this.parents.set(at, root);
    return root;
  }

  join(members: readonly T[]): void {
    const [first] = members;
    if (first === undefined) return;
    const root = this.root(first);
    for (const member of members) if (this.root(member) !== root) this.parents.set(this.root(member), root);
  }

  together(a: T, b: T): boolean {
    return this.root(a) === this.root(b);
  }

  /** The members by set, each set in the order given. */
  groups<M extends T>(members: readonly M[]): M[][] {
    return [...groupedBy(members, (member) => this.root(member)).values()];
  }

  /** Joins the members that are together in every one of the alternatives, each made from a copy of this. */
  joinWhereAllAgree<A>(alternatives: readonly A[], apply: (alternative: A, copy: Partition<T>) => void): void {
    let agreed: T[][] | undefined;
    for (const alternative of alternatives) {
      const copy = new Partition(this);
      apply(alternative, copy);
      agreed = (agreed ?? [[...new Set([...copy.parents.keys(), ...copy.parents.values()])]])
        .flatMap((group) => copy.groups(group))
        .filter((group) => group.length > 1);
    }
    for (const group of agreed ?? []) this.join(group);
  }
}
