package lines

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"unicode/utf8"
)

// A field is one key of an answer. The key may point into the answer's line.
type field struct {
	key   []byte
	value float64
	// metric is false for a string, array or object, whose value is NaN.
	metric bool
	// text is the value of a string. It may point into the answer's line.
	text []byte
}

// maxDepth bounds the nesting of an answer, and so the parser's stack.
const maxDepth = 1000

// words are the values that are spelt out: JSON's, then Python's and C's for
// what is not finite. None comes after a word that is a prefix of it.
var words = []struct {
	text  string
	value float64
}{
	{"true", 1}, {"false", 0}, {"null", math.NaN()},
	{"NaN", math.NaN()}, {"Infinity", math.Inf(1)}, {"-Infinity", math.Inf(-1)},
	{"nan", math.NaN()}, {"-nan", math.NaN()}, {"inf", math.Inf(1)}, {"-inf", math.Inf(-1)},
	{"Inf", math.Inf(1)}, {"+Inf", math.Inf(1)}, {"-Inf", math.Inf(-1)},
}

// parseAnswer appends the fields of a line to fields, and reports whether the
// line is a JSON object. encoding/json would refuse NaN, and allocate.
func parseAnswer(fields []field, line []byte) ([]field, bool) {
	p := parser{rest: line, fields: fields}
	ok := p.eat('{') && p.object(0)
	p.space()
	return p.fields, ok && len(p.rest) == 0
}

type parser struct {
	rest   []byte
	fields []field
}

func (p *parser) space() {
	for len(p.rest) > 0 && (p.rest[0] == ' ' || p.rest[0] == '\t' || p.rest[0] == '\r' || p.rest[0] == '\n') {
		p.rest = p.rest[1:]
	}
}

// eat takes c, after any space.
func (p *parser) eat(c byte) bool {
	p.space()
	return p.next(c)
}

func (p *parser) next(c byte) bool {
	if len(p.rest) == 0 || p.rest[0] != c {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

// object reads on from an opening brace. Only the outermost keeps its fields.
func (p *parser) object(depth int) bool {
	if p.eat('}') {
		return true
	}
	for {
		key, ok := p.text()
		if !ok || !p.eat(':') {
			return false
		}
		f, ok := p.value(depth)
		if !ok {
			return false
		}
		if depth == 0 {
			f.key = key
			p.fields = append(p.fields, f)
		}
		if !p.eat(',') {
			return p.eat('}')
		}
	}
}

// array reads on from an opening bracket.
func (p *parser) array(depth int) bool {
	if p.eat(']') {
		return true
	}
	for {
		if _, ok := p.value(depth); !ok {
			return false
		}
		if !p.eat(',') {
			return p.eat(']')
		}
	}
}

func (p *parser) value(depth int) (f field, ok bool) {
	f.value = math.NaN()
	switch {
	case depth == maxDepth:
	case p.eat('{'):
		ok = p.object(depth + 1)
	case p.next('['):
		ok = p.array(depth + 1)
	case len(p.rest) > 0 && p.rest[0] == '"':
		f.text, ok = p.text()
	default:
		f.metric = true
		if f.value, ok = p.number(); !ok {
			f.value, ok = p.word()
		}
	}
	return f, ok
}

// text reads a string. It leaves any but a plain one to encoding/json.
func (p *parser) text() ([]byte, bool) {
	p.space()
	s := p.rest
	if !p.next('"') {
		return nil, false
	}
	plain := true
	for i := 1; i < len(s); i++ {
		switch c := s[i]; {
		case c == '"':
			p.rest = s[i+1:]
			if plain && utf8.Valid(s[1:i]) {
				return s[1:i], true
			}
			var decoded string
			err := json.Unmarshal(s[:i+1], &decoded)
			return []byte(decoded), err == nil
		case c == '\\':
			plain = false
			i++
		case c < ' ':
			return nil, false
		}
	}
	return nil, false
}

// number takes nothing unless it succeeds.
func (p *parser) number() (float64, bool) {
	start := p.rest
	p.next('-')
	ok := p.next('0') || p.digits()
	if ok && p.next('.') {
		ok = p.digits()
	}
	if ok && (p.next('e') || p.next('E')) {
		_ = p.next('+') || p.next('-')
		ok = p.digits()
	}
	if !ok {
		p.rest = start
		return 0, false
	}
	// The syntax is sound, and a number out of range comes back infinite.
	x, _ := strconv.ParseFloat(string(start[:len(start)-len(p.rest)]), 64)
	return x, true
}

func (p *parser) digits() bool {
	i := 0
	for i < len(p.rest) && p.rest[i]-'0' < 10 {
		i++
	}
	p.rest = p.rest[i:]
	return i > 0
}

func (p *parser) word() (float64, bool) {
	for _, w := range words {
		if rest, ok := bytes.CutPrefix(p.rest, []byte(w.text)); ok {
			p.rest = rest
			return w.value, true
		}
	}
	return 0, false
}
