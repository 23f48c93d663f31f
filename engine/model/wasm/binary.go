package wasm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// header is the magic number and version of a core module.
const header = "\x00asm\x01\x00\x00\x00"

// The sections that are looked into.
const (
	customSection    = 0
	tableSection     = 4
	memorySection    = 5
	startSection     = 8
	codeSection      = 10
	dataCountSection = 12
)

// Tables and local variables lie outside linear memory, so they have bounds of their own.
const (
	maxTables       = 8
	maxTableEntries = 1 << 20
	maxLocals       = 50_000
)

const pageBytes = 64 << 10

var errDamaged = errors.New("it is cut short or damaged")

// A cursor reads the binary format. Once it has overrun, it gives only zeros.
type cursor struct {
	rest    []byte
	overrun bool
}

func (c *cursor) take(n uint64) []byte {
	if n > uint64(len(c.rest)) {
		*c = cursor{overrun: true}
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) number() uint64 {
	x, n := binary.Uvarint(c.rest)
	if n <= 0 || x >= 1<<32 {
		*c = cursor{overrun: true}
		return 0
	}
	c.rest = c.rest[n:]
	return x
}

// count reads the length of a vector, whose items take at least a byte each.
func (c *cursor) count() uint64 {
	n := c.number()
	if n > uint64(len(c.rest)) {
		*c = cursor{overrun: true}
		return 0
	}
	return n
}

// finish gives an error unless the cursor stopped exactly at the end.
func (c *cursor) finish() error {
	if c.overrun || len(c.rest) > 0 {
		return errDamaged
	}
	return nil
}

func appendSized(to, content []byte) []byte {
	return append(binary.AppendUvarint(to, uint64(len(content))), content...)
}

// eachSection checks a module's outline, and visits all but its custom sections.
func eachSection(module []byte, visit func(id byte, body []byte) error) error {
	rest, ok := bytes.CutPrefix(module, []byte(header))
	switch {
	case !ok && bytes.HasPrefix(module, []byte("\x00asm\x0d\x00\x01\x00")):
		return errors.New("it is a component, as WASI preview 2 uses")
	case !ok:
		return errors.New("it does not start as one does")
	}
	for c := (cursor{rest: rest}); len(c.rest) > 0; {
		id := c.take(1)[0]
		body := cursor{rest: c.take(c.number())}
		if id != customSection && id != startSection && id != dataCountSection {
			counter := body
			counter.count()
			body.overrun = counter.overrun
		}
		if c.overrun || body.overrun {
			return errDamaged
		}
		if id != customSection {
			if err := visit(id, body.rest); err != nil {
				return err
			}
		}
	}
	return nil
}

// initialMemory checks a module's outline, and returns the bytes of linear
// memory that it starts with.
func initialMemory(module []byte) (size uint64, err error) {
	err = eachSection(module, func(id byte, body []byte) error {
		if c := (cursor{rest: body}); id == memorySection && c.count() > 0 {
			c.number() // whether a maximum follows
			size = max(size, c.number()*pageBytes)
		}
		return nil
	})
	return size, err
}

// confine returns a module that computes the same, with bounds that wazero
// does not set. Custom sections are dropped unread.
func confine(module []byte) ([]byte, error) {
	confined := append(make([]byte, 0, len(module)), header...)
	err := eachSection(module, func(id byte, body []byte) (err error) {
		switch id {
		case tableSection:
			body, err = capTables(body)
		case codeSection:
			body, err = makeInterruptible(body)
		}
		confined = appendSized(append(confined, id), body)
		return err
	})
	return confined, err
}

// capTables gives every table a maximum size.
func capTables(section []byte) ([]byte, error) {
	const funcref, externref, hasMaximum = 0x70, 0x6f, 1
	c := cursor{rest: section}
	n := c.count()
	if n > maxTables {
		return nil, fmt.Errorf("it has %d tables, and the limit is %d", n, maxTables)
	}
	capped := binary.AppendUvarint(nil, n)
	for range n {
		element, flags, least, most := c.number(), c.number(), c.number(), uint64(maxTableEntries)
		if flags == hasMaximum {
			most = min(most, c.number())
		}
		if element != funcref && element != externref || flags > hasMaximum {
			return nil, errors.New("it has a kind of table that WebAssembly 2.0 lacks")
		}
		if least > maxTableEntries {
			return nil, fmt.Errorf("it has a table of %d entries, and the limit is %d", least, maxTableEntries)
		}
		for _, x := range []uint64{element, hasMaximum, least, most} {
			capped = binary.AppendUvarint(capped, x)
		}
	}
	return capped, c.finish()
}

// makeInterruptible starts each function that may call another with an empty
// loop. wazero looks for a cancel only at the head of a loop, so recursion alone
// would never stop, and would hold up the garbage collector and every thread with it.
func makeInterruptible(section []byte) ([]byte, error) {
	const emptyLoop, call, callIndirect = "\x03\x40\x0b", 0x10, 0x11
	c := cursor{rest: section}
	n := c.count()
	changed := binary.AppendUvarint(nil, n)
	for range n {
		function := c.take(c.number())
		code, err := skipLocals(function)
		if err != nil {
			return nil, err
		}
		// An operand may look like a call, which costs only a needless check.
		if bytes.IndexByte(code, call) >= 0 || bytes.IndexByte(code, callIndirect) >= 0 {
			function = bytes.Join([][]byte{function[:len(function)-len(code)], code}, []byte(emptyLoop))
		}
		changed = appendSized(changed, function)
	}
	return changed, c.finish()
}

// skipLocals returns a function's instructions.
func skipLocals(function []byte) ([]byte, error) {
	const firstType = 0x6f // lower codes start types of more than one byte
	c := cursor{rest: function}
	var locals uint64
	for range c.count() {
		locals += c.number()
		if c.number() < firstType {
			return nil, errDamaged
		}
	}
	if locals > maxLocals {
		return nil, fmt.Errorf("a function has %d local variables, and the limit is %d", locals, maxLocals)
	}
	if c.overrun {
		return nil, errDamaged
	}
	return c.rest, nil
}
