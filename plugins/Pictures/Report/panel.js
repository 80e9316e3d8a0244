// What stands beside and over the mesh: the legend, the card of the picked cell, the lists of spots, and the marks.
// Names from the mesh only ever reach the page as text nodes.

const ui = Object.fromEntries([...document.querySelectorAll("#viewer [id], #run [id]")].map(element => [element.id, element]));
const mostNames = 20;

function add(parent, tag, text = "", style = "") {
    const element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    element.style.cssText = style;
    return element;
}

function showLegend({ title, names, onPoints }, scale, layers) {
    const colorOf = at => `rgb(${scale.palette[at]})`, has = at => layers.some(layer => layer.codes[at]);
    const usesOf = index => layers.reduce((uses, layer) => uses | layer.categories[index], 0);
    const shown = [...names.keys()].filter(usesOf);
    const addKey = (at, name, isLine) => {
        const row = add(ui.legend, "div");
        add(row, "i", "", `background:${colorOf(at)}`).className = isLine ? "line" : "";
        row.append(name);
    };
    ui.legend.replaceChildren();
    if (shown.length > 0 || scale instanceof Scale)
        add(ui.legend, "b", title);
    for (const index of shown.slice(0, mostNames))
        addKey(scale.codeOf(index), names[index], usesOf(index) === 1);
    if (shown.length > mostNames)
        add(ui.legend, "div", `and ${shown.length - mostNames} more`);
    if (!(scale instanceof Scale))
        return;

    if (has(code.above))
        addKey(code.above, `above ${scale.text(scale.high)}`);
    const ramp = Array.from({ length: code.lastOfRamp + 1 }, (_, at) => colorOf(at)), ticks = scale.ticks();
    const width = Math.max(...ticks.map(([, text]) => text.length)) + 3;
    const bar = add(ui.legend, "figure", "", `min-width:${width}ch;border-image:linear-gradient(to top,${ramp}) 1`);
    for (const [place, text] of ticks)
        add(bar, "span", text, `top:${100 * (1 - place)}%`);
    if (has(code.below) || (onPoints && has(code.notPositive) && has(0)))
        addKey(code.below, `below ${scale.text(scale.low)}`);
    if (has(code.notPositive))
        addKey(code.notPositive, "zero or negative");
    if (has(code.missing))
        addKey(code.missing, "no value");
}

function addTable(heading, rows) {
    add(ui.card, "h3", heading);
    const table = add(ui.card, "table");
    for (const row of rows.filter(([, value]) => value))
        row.reduce((line, text) => add(line, "td", text).parentNode, add(table, "tr"));
}

// A field that was given more digits than usual needs them, as ids do.
function valueText({ kind, values, names, digits }, index) {
    const value = values[index], most = kind === "quality" ? 4 : digits > 7 ? 15 : 6;
    return names[value] ?? numberText(value, Math.min(digits, most));
}

// The components of a field share a row, under that of its magnitude.
function valueRows(view, index, onPoints) {
    const rows = [];
    for (const coloring of view.colorings.filter(each => each.onPoints === onPoints)) {
        const { title, kind } = coloring, value = coloring.values[index], text = valueText(coloring, index);
        if (kind === "component" && title.endsWith("[0]"))
            rows.push([title.slice(0, -3), isNaN(value) ? "" : text]);
        else if (kind === "component")
            rows.at(-1)[1] &&= `${rows.at(-1)[1]}, ${text}`;
        else if (kind !== "groups" && !isNaN(value))
            rows.push([title, text]);
    }
    return rows;
}

// A position in the mesh's own coordinates, to the digits that the page has.
function positionText({ min, max, unit, steps }, position) {
    const last = 10 ** Math.ceil(Math.log10(2 * unit / steps));
    return position.map((x, k) => numberText(Math.round(((min[k] + max[k]) / 2 + x * unit) / last) * last, 14)).join(", ");
}

function showCard(view, picked, coloring) {
    ui.card.replaceChildren();
    if (!picked)
        return add(ui.card, "p", "Click a cell to see its number, quality, groups and values.");
    const { cell, point, item } = picked, cover = view.cover[item] ?? -1, isOwn = each => view.types[each] >= 0;
    const groupsText = each => groupsOf(view.cellGroups, each).join(", ");
    if (view.edges[item] & bits.merged)
        add(ui.card, "p", "Cells are merged here. These are the true figures of one that is next to the pointer.");

    // The value that the colours show comes first, so that it is in sight however long the card is.
    const index = coloring.onPoints ? point : cell;
    if (coloring.kind !== "groups" && !isNaN(coloring.values[index])) {
        const place = coloring.onPoints ? ` at node ${view.pointNumbers[point]}` : "";
        add(ui.card, "p", `${coloring.title}${place}: ${valueText(coloring, index)}`).className = "shown";
    }
    if (cell >= 0) {
        addTable(isOwn(cell) ? `Element ${view.cellNumbers[cell]}` : "The side of an element", [
            ["type", view.typeNames[view.types[cell]]], ["groups", groupsText(cell) || "none"], ...valueRows(view, cell, false)]);
    }
    if (cover >= 0) {
        addTable(isOwn(cover) ? `On this face: element ${view.cellNumbers[cover]}` : "This face", [
            ["type", view.typeNames[view.types[cover]]], ["groups", groupsText(cover)], ...valueRows(view, cover, false)]);
    }
    if (point >= 0) {
        addTable(`${cell >= 0 ? "Nearest node:" : "Node"} ${view.pointNumbers[point]}`, [
            ["position", positionText(view, positionOf(view, point))], ["groups", groupsOf(view.pointGroups, point).join(", ")],
            ...valueRows(view, point, true)]);
    } else if (picked.center) {
        addTable("Its centre", [["position", positionText(view, picked.center)]]);
    }
    if (view.leftOut.length > 0)
        add(ui.card, "p", `Left out to keep the page small: ${view.leftOut.join(", ")}.`);
}

function showSpots(view, onChoice) {
    const list = (parent, spots) => {
        parent.replaceChildren();
        for (const spot of spots) {
            const button = add(parent, "button");
            const { cell, point } = spot;
            add(button, "span", cell >= 0 ? `element ${view.cellNumbers[cell]}` : `node ${view.pointNumbers[point]}`);
            add(button, "span", spot.value);
            button.onclick = () => onChoice(spot, button);
        }
    };
    ui.offTitle.textContent = `Vertices off the geometry: ${view.offCount.toLocaleString("en")}`;
    ui.strays.hidden = view.off.length === 0;
    ui.poor.hidden = view.worst.length === 0;
    list(ui.off, view.off);
    if (view.offCount > view.off.length)
        add(ui.off, "p", `and ${(view.offCount - view.off.length).toLocaleString("en")} nearer ones`);
    list(ui.worst, view.worst[ui.measure.selectedIndex]?.spots ?? []);
}

// Outlines the picked cell and dots its node. A ring keeps what is too small to see from being lost.
function showMarks(view, camera, picked) {
    const see = point => camera.see(positionOf(view, point)).slice(0, 2), ends = [];
    for (const item of picked?.outline ?? []) {
        const corners = [...cornersOf(view, item)].map(see), edges = view.edges[item] & bits.merged ? 7 : view.edges[item];
        ends.push(...corners.length === 2 ? [corners]
            : [0, 1, 2].filter(k => edges & 1 << k).map(k => [corners[(k + 1) % 3], corners[(k + 2) % 3]]));
    }
    const circle = ([x, y], r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
    const node = picked?.point >= 0 && see(picked.point), first = ends[0]?.[0] ?? node;
    const isSmall = first && ends.flat().every(end => Math.hypot(...minus(end, first)) < 12);
    const path = ends.map(([a, b]) => `M${a}L${b}`).join("") + (node ? circle(node, 2) : "") + (isSmall ? circle(first, 16) : "");
    ui.marks.innerHTML = `<path class="halo" d="${path}"/><path class="mark" d="${path}"/>`;
    ui.axes.innerHTML = [..."xyz"].map((name, k) => {
        const x = camera.axes[0][k], y = -camera.axes[1][k];
        return Math.hypot(x, y) < 0.1 ? ""
            : `<path d="M0 0L${30 * x} ${30 * y}"/><text x="${42 * x}" y="${42 * y}">${name}</text>`;
    }).join("");
}

// The command is selected too, for a browser that does not let a page write to the clipboard.
ui.copy?.addEventListener("click", () => {
    getSelection().selectAllChildren(ui.command);
    navigator.clipboard?.writeText(ui.command.textContent).then(() => ui.copy.textContent = "Copied", () => { });
});
