import * as format from "../numbers/format";
import type { Node } from "../server/types";
import { subject } from "../state/layout";
import { ItemLink } from "../widgets/ItemLink";

const DEEPEST_INDENT = 10;

type Print = typeof format.money;

export function NodeTree({ nodes, total = format.money }: { nodes: Node[]; total?: Print }) {
  return (
    <ul class="nodes">
      {nodes.map((node, at) => (
        <li
          class={node.left_out ? "left-out" : ""}
          aria-level={node.depth + 1}
          style={{ "--depth": String(Math.min(node.depth, DEEPEST_INDENT)) }}
        >
          <span class="label">
            <Label node={node} own={nodes[0]?.item} />
          </span>
          <span class={`number ${node.complete ? "" : "incomplete"}`} title={format.exact(node.amount)}>
            {amountOf(node, total)} <span class="faint">{node.unit}</span>
          </span>
          <span class="faint">{[format.working(node.working), remark(node, total)].filter(Boolean).join("; ")}</span>
          <span class="number up">
            {node.change && (isMoney(node) ? format.change : format.exactChange)(node.change)}
          </span>
          {node.fault && <span class="error fault">{node.fault.cause}</span>}
          {node.cut && nodes[at + 1]?.depth === node.depth + 1 && !node.rest && (
            <span class="faint fault">Not all is listed.</span>
          )}
        </li>
      ))}
    </ul>
  );
}

/** A link, unless it is part of the subject itself. */
function Label({ node, own }: { node: Node; own: string | null | undefined }) {
  if (node.kind === "parameter" && node.depth > 0) {
    return (
      <button class="link" onClick={() => (subject.value = node.label)}>
        {node.label}
      </button>
    );
  }
  return node.item && node.item !== own ? <ItemLink item={node.item}>{node.label}</ItemLink> : <>{node.label}</>;
}

const isMoney = ({ kind }: Node) => kind === "item" || kind === "sum" || kind === "schedule";

function amountOf(node: Node, total: Print): string {
  if (isMoney(node)) return total(node.amount);
  return (node.kind === "quantity" || node.kind === "parameter" ? format.exact : format.rate)(node.amount);
}

function remark({ left_out, same_as, rest }: Node, total: Print): string | false {
  if (left_out) return `left out: ${left_out}`;
  if (same_as != null) return "worked out elsewhere here";
  return rest ? `those not listed come to ${total(rest)}` : false;
}
