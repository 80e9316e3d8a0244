// Turns the JSON that ViewData.cs wrote into a view, whose long arrays are typed ones. Packing.cs describes their planes.

async function inflate(base64) {
    const text = atob(base64), packed = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++)
        packed[i] = text.charCodeAt(i);
    const stream = text && new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
    return text ? new Uint8Array(await new Response(stream).arrayBuffer()) : packed;
}

// Bit operators have only 32 bits, and element numbers may have more.
async function unpackIntegers(packed, Type, stride = 1) {
    const planes = await Promise.all(packed.map(inflate)), values = new Type(planes[0].length);
    for (let i = 0; i < values.length; i++) {
        let folded = 0;
        for (let p = planes.length - 1; p >= 0; p--)
            folded = 256 * folded + planes[p][i];
        values[i] = (i < stride ? 0 : values[i - stride]) + (planes[0][i] & 1 ? -(folded + 1) / 2 : folded / 2);
    }
    return values;
}

async function unpackReals(packed) {
    const planes = await Promise.all(packed.map(inflate)), bytes = new Uint8Array(8 * planes[0].length);
    planes.forEach((plane, p) => {
        for (let i = 0; i < plane.length; i++)
            bytes[8 * i + 7 - p] = plane[i];
    });
    return new Float64Array(bytes.buffer);
}

async function unpack(json) {
    const view = JSON.parse(json), jobs = [];
    const integers = (owner, keys, Type, stride) =>
        jobs.push(...keys.map(async key => owner[key] = await unpackIntegers(owner[key], Type, stride)));
    integers(view, ["edges", "front", "behind", "cover", "types"], Int32Array);
    integers(view, ["corners", "zones"], Int32Array, 3);
    integers(view, ["cellNumbers", "pointNumbers"], Float64Array);
    integers(view, ["points"], Float64Array, 3);
    for (const groups of [view.cellGroups, view.pointGroups])
        integers(groups, ["setOf", "earlier", "group"], Int32Array);
    jobs.push(...view.colorings.map(async coloring => {
        const bytes = coloring.values.length;
        coloring.digits = [3, 5, 7, 9, 12, 15][bytes - 3];
        coloring.rounding = 2 ** (12 - 8 * bytes);
        coloring.values = await unpackReals(coloring.values);
    }));
    await Promise.all(jobs);
    for (let i = 0; i < view.points.length; i++)
        view.points[i] /= view.steps;
    return view;
}

const positionOf = (view, point) => [...view.points.subarray(3 * point, 3 * point + 3)];

// Triangles come before lines.
function cornersOf({ corners, edges }, item) {
    return item < edges.length ? corners.subarray(3 * item, 3 * item + 3)
        : corners.subarray(edges.length + 2 * item, edges.length + 2 * item + 2);
}

function groupsOf({ names, setOf, earlier, group }, member) {
    const found = [];
    for (let set = setOf[member]; set > 0; set = earlier[set])
        found.unshift(names[group[set]]);
    return [...new Set(found)];
}
