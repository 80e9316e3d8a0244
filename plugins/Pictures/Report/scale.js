// Gives values their colours, by the rules of ColorScale.cs. A colour is a code: a place in the palette that the renderer holds.

const code = { lastOfRamp: 251, below: 252, above: 253, notPositive: 254, missing: 255 };

// A number to some significant digits, but with all of them up to a million, as Words.cs has it.
function numberText(value, digits = 4) {
    if (!isFinite(value))
        return isNaN(value) ? "none" : "infinite";
    const size = Math.abs(value), whole = size >= 1 && size < 1e6 ? Math.floor(Math.log10(size)) + 1 : 0;
    const rounded = +value.toPrecision(digits = Math.max(digits, whole));
    return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 10 ** digits)
        ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

const channelsOf = hex => [1, 3, 5].map(at => parseInt(hex.slice(at, at + 2), 16));

class Categories {
    constructor(coloring, colors) {
        this.colors = colors;
        this.palette = Array.from({ length: 256 }, (_, at) => channelsOf(colors[at] ?? coloring.missing));
    }

    codeOf(value) {
        return value >= 0 ? value % this.colors.length : code.missing;
    }
}

class Scale {
    constructor(coloring, low, high, isLog) {
        const { stops, below, above, notPositive } = coloring.scale, ramp = stops.map(channelsOf);
        Object.assign(this, { low, high: high - low > 1e-13 * Math.abs(high) ? high : low, isLog });
        this.palette = Array.from({ length: code.lastOfRamp + 1 }, (_, at) => {
            const along = at / code.lastOfRamp * (ramp.length - 1), stop = Math.min(Math.floor(along), ramp.length - 2);
            return ramp[stop].map((channel, k) => Math.round(channel + (along - stop) * (ramp[stop + 1][k] - channel)));
        }).concat([below, above, notPositive, coloring.missing].map(channelsOf));

        // The page's values are rounded, which must not put any beyond an end.
        const slack = end => Math.max(coloring.rounding, 1e-12) * Math.abs(end) + (isLog ? 0 : 1e-9 * (high - low));
        this.least = low - slack(low);
        this.most = this.high + slack(this.high);
    }

    place(value) {
        const { low, high } = this;
        return high === low ? 0.5
            : this.isLog ? (Math.log(value) - Math.log(low)) / (Math.log(high) - Math.log(low)) : (value - low) / (high - low);
    }

    // The code of a value that has no place on the ramp, and 0 for any other.
    offRamp(value) {
        return isNaN(value) ? code.missing : this.isLog && value <= 0 ? code.notPositive
            : value < this.least ? code.below : value > this.most ? code.above : 0;
    }

    codeOf(value) {
        return this.offRamp(value) || Math.round(code.lastOfRamp * Math.min(Math.max(this.place(value), 0), 1));
    }

    // The renderer interpolates values in single precision, so it gets them shifted and scaled to be near 1.
    normalized(value) {
        const { low, high } = this;
        const near = this.isLog ? value / (Math.sqrt(low) * Math.sqrt(high))
            : high > low ? this.place(value) : 0.5 + (value < this.least ? -1e6 : value > this.most ? 1e6 : 0);
        return Math.min(Math.max(near, -1e37), 1e37);
    }

    text(value) {
        const { low, high } = this, apart = Math.trunc(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
        const shown = !this.isLog && Math.abs(value) < 1e-9 * (high - low) ? 0 : value;
        return numberText(shown, high > low ? Math.min(Math.max(apart + 4, 4), 15) : 4);
    }

    // Pairs of a place and a text.
    ticks() {
        const { low, high } = this, ticks = [[this.place(low), this.text(low)]];
        if (high === low)
            return ticks;
        for (const value of this.isLog && high > 8 * low ? this.powers() : this.multiples()) {
            if (this.place(value) > ticks.at(-1)[0] + 0.08 && this.place(value) < 1 - 0.08)
                ticks.push([this.place(value), this.text(value)]);
        }
        return [...ticks, [1, this.text(high)]];
    }

    multiples() {
        const span = this.high - this.low, unit = 10 ** Math.floor(Math.log10(span / 4));
        const step = unit * (span / unit > 30 ? 10 : span / unit > 14 ? 5 : span / unit > 7 ? 2 : 1);
        return Array.from({ length: 8 }, (_, k) => (Math.ceil(this.low / step) + k) * step);
    }

    powers() {
        const decades = Math.log10(this.high) - Math.log10(this.low), stride = Math.ceil(decades / 8);
        return Array.from({ length: 10 }, (_, k) => 10 ** ((Math.floor(Math.log10(this.low) / stride) + k) * stride))
            .flatMap(power => (decades < 2.5 ? [1, 2, 5] : [1]).map(factor => factor * power));
    }
}
