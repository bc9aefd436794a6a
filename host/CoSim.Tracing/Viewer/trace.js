// Unpacks the records that HtmlTrace.cs wrote into columns of numbers. All times are edges: half clocks.

const Tag = {name: 0, edge: 1, resume: 2, pause: 3, cycle: 4, code: 5, instruction: 6, violation: 7, firstLane: 8};

/** Rows in the order of their times, in one typed array for each field. */
class Table {
  constructor(types) {
    this.types = {time: Float64Array, ...types};
    this.length = 0;
    this.resize(64);
  }

  resize(capacity) {
    for (const [field, Type] of Object.entries(this.types)) {
      const column = new Type(capacity);
      column.set(this[field]?.subarray(0, this.length) ?? []);
      this[field] = column;
    }
  }

  /** Adds a row and returns its index. A cycle may end after one that began later, so that is not always the last. */
  add(time) {
    if (this.length === this.time.length) this.resize(2 * this.length);
    let row = this.length++;
    if (row > 0 && this.time[row - 1] > time) {
      const last = row;
      while (row > 0 && this.time[row - 1] > time) row--;
      for (const field in this.types) this[field].copyWithin(row + 1, row, last);
    }
    this.time[row] = time;
    return row;
  }

  /** The last row whose time is at most the given one, or -1. */
  at(time) {
    let low = -1, high = this.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.time[middle] <= time) low = middle; else high = middle - 1;
    }
    return low;
  }
}

class RecordReader {
  constructor(bytes) {
    this.bytes = bytes;
    this.position = 0;
    this.decoder = new TextDecoder();
  }

  number() {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const part = this.bytes[this.position++];
      value += (part & 127) * weight;
      if (!(part & 128)) return value;
    }
  }

  signed() {
    const value = this.number();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }

  text() {
    const length = this.number();
    return this.decoder.decode(this.bytes.subarray(this.position, this.position += length));
  }
}

const hex = (value, digits) => value.toString(16).toUpperCase().padStart(digits, '0');
const count = value => value.toLocaleString('en-US');

class Trace {
  static async load(base64) {
    const text = atob(base64), packed = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
    const plain = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
    return new Trace(new RecordReader(new Uint8Array(await new Response(plain).arrayBuffer())));
  }

  constructor(input) {
    this.header = JSON.parse(input.text());
    this.names = [''];
    this.code = [];
    this.violations = [];
    this.stretches = new Table({end: Float64Array}); // Where there are pins.
    this.instructions = new Table({code: Uint32Array});
    this.cycles = new Table({
      kind: Uint32Array, address: Uint32Array, data: Uint32Array, width: Uint8Array, waits: Int32Array, master: Uint32Array,
      device: Uint32Array,
    });
    const devicePorts = this.header.device_ports.map(port => ({first: 0, ...port, name: `${port.device}.${port.name}`}));
    this.lanes = [{name: 'state'}, ...this.header.ports, ...devicePorts].map(port => ({
      ...port, changes: new Table({value: Uint32Array, unknown: Uint32Array}),
    }));
    this.read(input);

    const {stretches, cycles} = this;
    this.start = stretches.length ? stretches.time[0] : cycles.length ? cycles.time[0] : 0;
    this.end = stretches.length ? stretches.end[stretches.length - 1] : this.start + 2;
    if (cycles.length) this.end = Math.max(this.end, this.cycleEnd(cycles.length - 1));
  }

  read(input) {
    const {cycles, instructions, stretches} = this;
    for (let edge = 0, cycleClock = 0, codeClock = 0; input.position < input.bytes.length;) {
      const tag = input.number();
      if (tag >= Tag.firstLane) {
        const changes = this.lanes[tag - Tag.firstLane].changes, row = changes.add(edge);
        changes.value[row] = input.number();
        changes.unknown[row] = input.number();
      } else if (tag === Tag.edge) {
        edge += input.number();
      } else if (tag === Tag.cycle) {
        const row = cycles.add(2 * (cycleClock += input.signed()));
        for (const field of ['kind', 'address', 'data', 'width']) cycles[field][row] = input.number();
        cycles.waits[row] = input.signed();
        cycles.master[row] = input.number();
        cycles.device[row] = input.number();
      } else if (tag === Tag.instruction) {
        const row = instructions.add(2 * (codeClock += input.signed()));
        instructions.code[row] = input.number();
      } else if (tag === Tag.code) {
        this.code.push({address: input.number(), bytes: input.text().replace(/..(?!$)/g, '$& '), text: input.text()});
      } else if (tag === Tag.name) {
        this.names.push(input.text());
      } else if (tag === Tag.resume) {
        stretches.add(input.number());
      } else if (tag === Tag.pause) {
        stretches.end[stretches.length - 1] = input.number();
      } else {
        this.violations.push({time: 2 * input.number(), text: input.text()});
      }
    }
  }

  /** A cycle with waits of -1 never ended. */
  cycleEnd(row) {
    const {time, waits} = this.cycles;
    return waits[row] < 0 ? Math.max(this.end, time[row] + 2) : time[row] + 2 * ((this.header.cycle_clocks || 1) + waits[row]);
  }

  instructionEnd(row) {
    return row + 1 < this.instructions.length ? this.instructions.time[row + 1] : this.end;
  }

  kind(row) {
    return this.names[this.cycles.kind[row]];
  }

  address(row) {
    const bits = this.kind(row).startsWith('io-') ? this.header.io_address_bits : this.header.address_bits;
    return hex(this.cycles.address[row], Math.ceil(bits / 4));
  }

  data(row) {
    const {data, width, waits} = this.cycles;
    return width[row] && waits[row] >= 0 ? hex(data[row], 2 * width[row]) : '';
  }

  instruction(row) {
    return this.code[this.instructions.code[row]];
  }

  /** A lane's value in hex, with z for a digit that floats and x for any other that is not known. */
  levels(lane, row) {
    const value = lane.changes.value[row], unknown = lane.changes.unknown[row];
    let text = '';
    for (let shift = 0; shift < lane.width; shift += 4) {
      const pins = (1 << Math.min(4, lane.width - shift)) - 1, digit = (value >>> shift) & pins, doubt = (unknown >>> shift) & pins;
      text = (doubt === 0 ? hex(digit, 1) : doubt === pins && digit === 0 ? 'z' : 'x') + text;
    }
    return text;
  }

  /** A number of half clocks as a time, or nothing if the frequency is not known. */
  duration(edges) {
    const match = /^([\d.]+) ([kM]?)Hz(?: \/ (\d+))?$/.exec(this.header.frequency ?? '');
    if (!match) return '';
    const seconds = edges / 2 / (match[1] * {'': 1, k: 1e3, M: 1e6}[match[2]] / (match[3] ?? 1));
    const [scale, unit] = seconds >= 1 ? [1, 's'] : seconds >= 1e-3 ? [1e3, 'ms'] : seconds >= 1e-6 ? [1e6, '\u00b5s'] : [1e9, 'ns'];
    return `${+(seconds * scale).toFixed(3)} ${unit}`;
  }
}
