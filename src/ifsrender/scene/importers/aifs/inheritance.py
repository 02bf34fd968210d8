"""A block's definitions with its ancestors', and which of them are sets."""

from collections import defaultdict

from ifsrender.scene.importers.aifs.blocks import Block, File
from ifsrender.scene.importers.aifs.faults import MAX_ANCESTORS, Budget, Fault, located
from ifsrender.scene.importers.aifs.syntax import Definitions, parse

_CHARACTERS_A_STEP = 2


def definitions_of(file: File, block: Block, budget: Budget) -> Definitions:
    """The block's own come first, then those that its parent adds, and so on."""
    lineage = [block]
    while name := lineage[-1].parent:
        if name not in file.blocks:
            message = f"there is no block @{name[:40]} to inherit from; {file.unread or 'add it'}"
            raise Fault((lineage[-1].line, 1), message)
        if len(lineage) > MAX_ANCESTORS:
            message = (
                f"inherits from itself, or through over {MAX_ANCESTORS:,} blocks; cut the line"
            )
            raise Fault((block.line, 1), message)
        lineage.append(file.blocks[name])
    definitions: Definitions = {}
    for each in lineage:
        with located((each.line, 1)):
            budget.spend(1 + len(each.body) // _CHARACTERS_A_STEP)
        if each.definitions is None:
            each.definitions = parse(each.body, each.line)
        for name, node in each.definitions.items():
            definitions.setdefault(name, node)
    return definitions


def sets_among(definitions: Definitions) -> list[str]:
    """Those that lead to a cycle: what is left when all that can be worked out is taken away."""
    variables = {name: node for name, node in definitions.items() if not name.startswith("$")}
    needs = {name: variables.keys() & node.names() for name, node in variables.items()}
    users = defaultdict(list)
    for name, needed in needs.items():
        for used in needed:
            users[used].append(name)
    settled = [name for name, needed in needs.items() if not needed]
    for used in settled:
        for name in users[used]:
            needs[name].remove(used)
            if not needs[name]:
                settled.append(name)
    return [name for name, needed in needs.items() if needed and definitions[name].kind != "array"]
