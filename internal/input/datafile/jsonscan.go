package datafile

import (
	"encoding/json"
	"fmt"
	"iter"
	"strings"
)

// deepestJSON bounds the nesting of arrays and objects.
const deepestJSON = 100

// A cursor is a place in JSON text; a copy goes on independently. Unlike
// encoding/json it counts lines, takes Python's NaN and Infinity, and gives
// values as slices of the text, so that ten million need no allocation.
type cursor struct {
	text      string
	pos, line int
	// fault is what was expected at pos. Once it is set, nothing more is read.
	fault string
}

// peek passes over white space and returns the next byte, or 0 at the end.
func (c *cursor) peek() byte {
	for ; c.fault == "" && c.pos < len(c.text); c.pos++ {
		switch b := c.text[c.pos]; b {
		case '\n':
			c.line++
		case ' ', '\t', '\r':
		default:
			return b
		}
	}
	return 0
}

func (c *cursor) expected(what string) {
	if c.fault == "" {
		c.fault = what
	}
}

func (c *cursor) take(b byte) bool {
	found := c.peek() == b
	c.pos += rank(found)
	return found
}

func opens(b byte) bool { return b == '[' || b == '{' }

// enter passes the bracket that opens an array or object, and returns its mate.
func (c *cursor) enter() (closer byte) {
	closer = ']'
	if c.peek() == '{' {
		closer = '}'
	}
	c.pos++
	return closer
}

// advance moves to the next member's value, or else past the closing bracket.
// It forgives a comma before that bracket.
func (c *cursor) advance(closer byte, first bool) (key string, more bool) {
	parted := first || c.take(',')
	if c.take(closer) {
		return "", false
	}
	if !parted {
		c.expected("a comma or " + string(closer))
	}
	if closer == '}' {
		if c.peek() != '"' {
			c.expected("a key in double quotes")
			return "", false
		}
		key = c.quoted()
		if !c.take(':') {
			c.expected("a colon")
		}
	}
	c.peek()
	return key, c.fault == ""
}

// members gives the index and key of each member of the array or object at the
// cursor. The caller must pass over each one's value.
func (c *cursor) members() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		closer := c.enter()
		for i := 0; ; i++ {
			if key, more := c.advance(closer, i == 0); !more || !yield(i, key) {
				return
			}
		}
	}
}

// skip passes over one value, checking it.
func (c *cursor) skip() { c.skipWithin(deepestJSON) }

func (c *cursor) skipWithin(depth int) {
	switch {
	case !opens(c.peek()):
		c.scalar()
	case depth == 0:
		c.expected(fmt.Sprintf("a value nested at most %d deep", deepestJSON))
	default:
		closer := c.enter()
		for _, more := c.advance(closer, true); more; _, more = c.advance(closer, false) {
			c.skipWithin(depth - 1)
		}
	}
}

// scalar reads a value that is not an array or object. Null gives "".
func (c *cursor) scalar() (cell string, quoted bool) {
	if c.peek() == '"' {
		return strings.TrimSpace(c.quoted()), true
	}
	end, numeric := c.pos, true
	for ; end < len(c.text); end++ {
		b := c.text[end]
		if '0' <= b && b <= '9' || b == '.' || b == '-' || b == '+' || b == 'e' || b == 'E' {
			continue
		}
		if lower := b | ' '; lower < 'a' || lower > 'z' {
			break
		}
		numeric = false
	}
	switch cell = c.text[c.pos:end]; {
	case numeric && isDecimal(cell):
	case cell == "null":
		cell = ""
	case cell != "true" && cell != "false" && cell != "NaN" && strings.TrimPrefix(cell, "-") != "Infinity":
		c.expected("a value")
		return "", false
	}
	c.pos = end
	return cell, false
}

// isDecimal checks the form of a number without the cost of converting it.
func isDecimal(word string) bool {
	i := 0
	mark := func(a, b byte) bool {
		found := i < len(word) && (word[i] == a || word[i] == b)
		i += rank(found)
		return found
	}
	digits := func() bool {
		from := i
		for i < len(word) && '0' <= word[i] && word[i] <= '9' {
			i++
		}
		return i > from
	}
	mark('-', '+')
	ok := digits()
	if mark('.', '.') {
		ok = digits() || ok
	}
	if mark('e', 'E') {
		mark('-', '+')
		ok = digits() && ok
	}
	return ok && i == len(word)
}

func (c *cursor) quoted() string {
	escaped := false
	for i := c.pos + 1; i < len(c.text) && c.text[i] != '\n'; i++ {
		switch c.text[i] {
		case '\\':
			escaped = true
			i += rank(!strings.HasPrefix(c.text[i+1:], "\n"))
		case '"':
			literal := c.text[c.pos : i+1]
			c.pos = i + 1
			if escaped {
				// A bad escape, as in a Windows path, is left as written.
				var plain string
				if json.Unmarshal([]byte(literal), &plain) == nil {
					return plain
				}
			}
			return literal[1 : len(literal)-1]
		}
	}
	c.expected("a string that closes on its line")
	return ""
}

// at returns the value under a path of keys.
func (c cursor) at(path ...string) (cursor, bool) {
	if len(path) == 0 {
		return c, true
	}
	if c.peek() == '{' {
		for _, key := range c.members() {
			if key == path[0] {
				return c.at(path[1:]...)
			}
			c.skip()
		}
	}
	return cursor{}, false
}

// cell returns the scalar under a path of keys, or "".
func (c cursor) cell(path ...string) string {
	c, _ = c.at(path...)
	cell, _ := c.scalar()
	return cell
}

// elements gives a cursor at each member of the array or object.
func (c cursor) elements() iter.Seq[cursor] {
	return func(yield func(cursor) bool) {
		c := c
		for range c.members() {
			if !yield(c) {
				return
			}
			c.skip()
		}
	}
}

// first returns the byte that begins the first member of the array or object.
func (c cursor) first() byte {
	c.advance(c.enter(), true)
	return c.peek()
}

// complaint describes the fault.
func (c *cursor) complaint() string {
	if found, _, _ := strings.Cut(c.text[c.pos:], "\n"); found != "" {
		return fmt.Sprintf("expected %s, but found %.20q", c.fault, found)
	}
	return fmt.Sprintf("expected %s, but the file ends", c.fault)
}
