// Chooses the items of a view that show, gives them their colours, and finds the one under the pointer.

// Beside faces, lines show only groups: their values of a field would be taken for edges.
const colorsLines = (view, coloring) => coloring.kind === "groups" || view.skin === 0;

const bitOfCode = { [code.below]: bits.below, [code.above]: bits.above, [code.notPositive]: bits.notPositive };

// Some items, each as a side of one cell. An item shows when exactly one of the cells on its two sides is kept.
class Layer {
    // The spans are pairs of a first and an end item. Nothing in the layer is further from its origin than the reach.
    constructor(view, spans, isKept, origin, reach) {
        const { front, behind, edges } = view, most = spans.reduce((sum, [first, end]) => sum + end - first, 0);
        const items = new Int32Array(most), cells = new Int32Array(most);
        let count = 0, lines = 0;
        for (const [first, end] of spans) {
            for (let item = first; item < end; item++) {
                const inFront = isKept(front[item]);
                if (inFront === (behind[item] >= 0 && isKept(behind[item])))
                    continue;
                items[count] = item;
                cells[count++] = inFront ? front[item] : behind[item];
                lines += item >= edges.length;
            }
        }
        Object.assign(this, { view, origin, reach, lines, triangles: count - lines, items: items.subarray(0, count), cells });
    }

    // Makes the vertices, and notes for the legend which codes and categories occur, the latter on faces (2) or lines (1).
    paint(coloring, scale) {
        const { view, items, cells, origin } = this, { points, corners, edges, cover } = view, { values, onPoints } = coloring;
        const vertices = new Float32Array(5 * (3 * this.triangles + 2 * this.lines));
        const codes = new Uint8Array(256), categories = new Uint8Array(coloring.names.length);
        const covers = coloring.kind === "groups", showsLines = colorsLines(view, coloring);
        for (let at = 0, filled = 0; at < items.length; at++) {
            const item = items[at], isLine = item >= edges.length, isShown = !isLine || showsLines;
            const first = isLine ? edges.length + 2 * item : 3 * item, end = first + (isLine ? 2 : 3);
            let flags = bits.code * code.missing;
            if (isShown && onPoints) {
                flags = bits.interpolated;
                for (let corner = first; corner < end && flags & bits.interpolated; corner++) {
                    const own = scale.offRamp(values[corners[corner]]);
                    codes[own] = 1;
                    flags = own === code.missing ? bits.code * own : flags | (own && bitOfCode[own]);
                }
            } else if (isShown) {
                const own = values[cells[at]], over = cover[item] < 0 ? NaN : values[cover[item]];
                const value = !isNaN(over) && (covers || isNaN(own)) ? over : own, even = scale.codeOf(value);
                flags = bits.code * even;
                codes[even] = 1;
                if (value < categories.length)
                    categories[value] |= isLine ? 1 : 2;
            }
            for (let corner = first; corner < end; corner++) {
                const point = corners[corner];
                for (let k = 0; k < 3; k++)
                    vertices[filled++] = points[3 * point + k] - origin[k];
                vertices[filled++] = flags & bits.interpolated ? scale.normalized(values[point]) : 0;
                vertices[filled++] = flags + (isLine ? 0 : edges[item]);
            }
        }
        return Object.assign(this, { vertices, codes, categories });
    }

    // The item in front at a pixel, with its cell, its height and its nearest corner; null if there is none.
    pick(camera, x, y) {
        const { view, items } = this, seen = this.seenFrom(camera, x, y);
        let best = null;
        for (let at = 0; at < items.length; at++) {
            const height = at < this.triangles ? heightOfTriangle(seen, view.corners, 3 * items[at])
                : heightOfLine(seen, ...cornersOf(view, items[at]));
            if (height > (best?.height ?? -Infinity))
                best = { item: items[at], cell: this.cells[at], height };
        }
        if (!best)
            return null;
        const gap = point => Math.hypot(seen[3 * point], seen[3 * point + 1]);
        const near = this.itemsOf(best.cell).filter(item => item === best.item || this.sharesDiagonal(item, best.item));
        return { ...best, point: near.flatMap(item => [...cornersOf(view, item)]).reduce((a, b) => gap(b) < gap(a) ? b : a) };
    }

    itemsOf(cell) {
        return [...this.items.filter((_, at) => this.cells[at] === cell)];
    }

    // Whether two triangles are pieces of one face.
    sharesDiagonal(item, other) {
        const own = cornersOf(this.view, item), others = cornersOf(this.view, other);
        return own.length === 3 && [0, 1, 2].some(k => !(this.view.edges[item] & 1 << k)
            && others.includes(own[(k + 1) % 3]) && others.includes(own[(k + 2) % 3]));
    }

    // Every point in pixels from the pointer.
    seenFrom({ axes, center, perPixel, canvas }, x, y) {
        const { points } = this.view, seen = new Float64Array(points.length);
        const pointer = [x - canvas.clientWidth / 2, canvas.clientHeight / 2 - y, 0];
        axes.forEach(([a, b, c], k) => {
            for (let i = 0; i < points.length; i += 3) {
                seen[i + k] = (a * (points[i] - center[0]) + b * (points[i + 1] - center[1]) + c * (points[i + 2] - center[2]))
                    / perPixel - pointer[k];
            }
        });
        return seen;
    }
}

function heightOfTriangle(seen, corners, first) {
    const a = 3 * corners[first], b = 3 * corners[first + 1], c = 3 * corners[first + 2];
    const u = seen[b] * seen[c + 1] - seen[b + 1] * seen[c], v = seen[c] * seen[a + 1] - seen[c + 1] * seen[a];
    const w = seen[a] * seen[b + 1] - seen[a + 1] * seen[b];
    return (u >= 0 && v >= 0 && w >= 0) || (u <= 0 && v <= 0 && w <= 0)
        ? (u * seen[a + 2] + v * seen[b + 2] + w * seen[c + 2]) / (u + v + w) : NaN;
}

// A line is hit from a few pixels away, and counts as that much higher than the face that it lies on.
function heightOfLine(seen, from, to) {
    const reach = 3, a = 3 * from, b = 3 * to, dx = seen[b] - seen[a], dy = seen[b + 1] - seen[a + 1];
    const share = Math.min(Math.max(-(seen[a] * dx + seen[a + 1] * dy) / (dx * dx + dy * dy) || 0, 0), 1);
    const gap = Math.hypot(seen[a] + share * dx, seen[a + 1] + share * dy);
    return gap < reach ? seen[a + 2] + share * (seen[b + 2] - seen[a + 2]) + 2 * reach - gap : NaN;
}

// The mesh's outside, and what a cut lays open. The cut keeps the slices before its position, or if flipped the others.
function skinLayer(view, { axis, position, flip }, origin) {
    const isKept = cell => axis < 0 || view.zones[3 * cell + axis] < position !== flip;
    return new Layer(view, [[0, view.skin], [view.edges.length, view.front.length]], isKept, origin, 1 + Math.hypot(...origin));
}

// The cells around a spot, and over them its own cell. Solids between a cell and the eye are left out, to show where it sits.
function spotLayers(view, spot, eye) {
    const layerOf = cells => new Layer(view, [[view.skin, view.edges.length]], cell => cells.has(cell), spot.center, spot.radius);
    const patch = new Set(spot.patch), own = new Set([spot.cell]);
    if (spot.cell >= 0 && view.dimensions[view.types[spot.cell]] === 3) {
        const heights = new Map(spot.patch.map(cell => [cell, 0]));
        for (let item = view.skin; item < view.edges.length; item++) {
            for (const cell of [view.front[item], view.behind[item]].filter(cell => patch.has(cell))) {
                for (const point of cornersOf(view, item))
                    heights.set(cell, heights.get(cell) + dot(eye, minus(positionOf(view, point), spot.center)));
            }
        }
        heights.forEach((height, cell) => height > 0 && patch.delete(cell));
    }
    return [layerOf(patch), layerOf(own)];
}
