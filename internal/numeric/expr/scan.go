package expr

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota
	tokenNumber
	tokenName
	tokenQuoted
	tokenSymbol // punctuation, or a word operator in lower case
)

type token struct {
	kind        tokenKind
	offset, end int
	text        string
	number      float64
}

func (t token) is(symbol string) bool { return t.kind == tokenSymbol && t.text == symbol }

// symbols holds what may stand between values, longer spellings before their
// prefixes. One with a remedy belongs to another language and is refused.
var symbols = []struct{ text, remedy string }{
	{"**", ""}, {"<=", ""}, {">=", ""}, {"==", ""}, {"!=", ""},
	{"<>", "write != for unequal"},
	{"=<", "write <="},
	{"=>", "write >="},
	{"//", "write floor(a / b)"},
	{"&&", "write and"},
	{"||", "write or"},
	{"${", "write the parameter's name alone; ${name} is for text"},
	{"+", ""}, {"-", ""}, {"*", ""}, {"/", ""}, {"%", ""}, {"^", ""},
	{"<", ""}, {">", ""}, {"(", ""}, {")", ""}, {",", ""},
	{"=", "write == to compare"},
	{"&", "write and"},
	{"|", "write or, or abs(x) for a magnitude"},
	{"!", "write not"},
	{"?", "write where(condition, a, b)"},
	{"−", "write the ASCII minus, -"},
	{"–", "write the ASCII minus, -"},
	{"×", "write *"},
	{"÷", "write /"},
	{"≤", "write <="},
	{"≥", "write >="},
	{"≠", "write !="},
}

// scan reads the first token at or after offset.
func scan(text string, offset int) (token, error) {
	rest := strings.TrimLeftFunc(text[offset:], unicode.IsSpace)
	offset = len(text) - len(rest)
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return token{kind: tokenEnd, offset: offset, end: offset}, nil
	case digitAt(rest, 0) || first == '.' && digitAt(rest, 1):
		return scanNumber(rest, offset)
	case first == '_' || unicode.IsLetter(first):
		return scanWord(rest, offset), nil
	case first == '`':
		return scanQuoted(rest, offset)
	}
	for _, s := range symbols {
		if !strings.HasPrefix(rest, s.text) {
			continue
		}
		if s.remedy != "" {
			return token{}, &Error{offset, quote(s.text) + " is not an operator", s.remedy}
		}
		return token{kind: tokenSymbol, offset: offset, end: offset + len(s.text), text: s.text}, nil
	}
	return token{}, &Error{offset, "unexpected character " + quote(rest[:size]),
		"remove it, or put a name that holds it in backticks"}
}

func digitAt(s string, i int) bool { return i < len(s) && '0' <= s[i] && s[i] <= '9' }

// leadingWord is the longest prefix of s made of the characters of names.
func leadingWord(s string) string {
	rest := strings.TrimLeftFunc(s, func(r rune) bool {
		return r == '_' || r == '.' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) ||
			'₀' <= r && r <= '₉'
	})
	return s[:len(s)-len(rest)]
}

func scanWord(rest string, offset int) token {
	word := leadingWord(rest)
	t := token{kind: tokenName, offset: offset, end: offset + len(word), text: word}
	for _, keyword := range [...]string{"and", "or", "not"} {
		if strings.EqualFold(word, keyword) {
			t.kind, t.text = tokenSymbol, keyword
		}
	}
	return t
}

func scanQuoted(rest string, offset int) (token, error) {
	name, _, closed := strings.Cut(rest[1:], "`")
	if !closed {
		return token{}, &Error{offset, "this backtick is never closed", "add a ` after the name"}
	}
	if name == "" {
		return token{}, &Error{offset, "the backticks are empty", "put a name between them"}
	}
	return token{kind: tokenQuoted, offset: offset, end: offset + len(name) + 2, text: name}, nil
}

// skipDigits passes the digits from s[i], and single underscores between them.
func skipDigits(s string, i int) int {
	for digitAt(s, i) {
		i++
		if digitAt(s, i+1) && s[i] == '_' {
			i++
		}
	}
	return i
}

func scanNumber(rest string, offset int) (token, error) {
	n := skipDigits(rest, 0)
	if n < len(rest) && rest[n] == '.' {
		n = skipDigits(rest, n+1)
	}
	if n+1 < len(rest) && (rest[n] == 'e' || rest[n] == 'E') {
		exponent := n + 1
		if rest[exponent] == '+' || rest[exponent] == '-' {
			exponent++
		}
		if digitAt(rest, exponent) {
			n = skipDigits(rest, exponent)
		}
	}
	if tail := leadingWord(rest[n:]); tail != "" {
		return token{}, &Error{offset, quote(rest[:n]+tail) + " is not a decimal number",
			"write a number like 2.5, 1e6 or 1_000, a product like 2*x, or a name in backticks"}
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(rest[:n], "_", ""), 64)
	if errors.Is(err, strconv.ErrRange) {
		return token{}, &Error{offset, quote(rest[:n]) + " is too large", "keep numbers below 1.79e308"}
	}
	return token{kind: tokenNumber, offset: offset, end: offset + n, text: rest[:n], number: x}, err
}

// quote makes users' text short and safe enough for a message.
func quote(text string) string {
	const most = 40
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*q…", most, text)
	}
	return strconv.Quote(text)
}
