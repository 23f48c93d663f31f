package spec

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// An Error is a fault in a study, with its place and its remedy.
type Error struct {
	File string
	// Line and Column count from 1, and are 0 when not known.
	Line, Column int
	Cause        string
	Remedy       string
	// Point gives the swept parameters at which the fault arose, if any.
	Point string
	// Slip is set while the remedy is a general one.
	Slip Slip

	at *Node
}

// Error gives "file:line:column: cause", then the point and the remedy on lines
// of their own.
func (e *Error) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(e.File)
		for _, at := range []int{e.Line, e.Column} {
			if at > 0 {
				fmt.Fprintf(&b, ":%d", at)
			}
		}
		b.WriteString(": ")
	}
	b.WriteString(e.Cause)
	if e.Point != "" {
		b.WriteString("\n  at the point " + e.Point)
	}
	if e.Remedy != "" {
		b.WriteString("\n  " + e.Remedy)
	}
	return b.String()
}

// Hint sets the remedy, and returns e.
func (e *Error) Hint(format string, args ...any) *Error {
	e.Remedy, e.Slip = fmt.Sprintf(format, args...), NoSlip
	return e
}

// Errorf returns an error at n's place. Follow it with Hint.
func (n *Node) Errorf(format string, args ...any) *Error {
	e := &Error{Cause: fmt.Sprintf(format, args...), at: n}
	if n != nil && n.source != nil {
		e.File, e.Line, e.Column = n.source.name, n.line, n.column
	}
	return e
}

// Wrap gives err n's place, unless it is nil or has a place already.
func (n *Node) Wrap(err error) error {
	if err == nil {
		return nil
	}
	e, ok := errors.AsType[*Error](err)
	switch {
	case !ok:
		return n.Errorf("%v", err)
	case e.File == "":
		return n.Errorf("%s", e.Cause).Hint("%s", e.Remedy)
	}
	return err
}

// Unknown returns the error `unknown WHAT "word"`, with Suggest's remedy.
func (n *Node) Unknown(what, word string, known []string) *Error {
	return n.Errorf("unknown %s %s", what, quote(word)).Hint("%s", Suggest(word, known))
}

// Where returns n's place as file:line:column, for an error raised while running.
func (n *Node) Where() string {
	e := n.Errorf("")
	return strings.TrimSuffix(e.Error(), ": ")
}

// errorAt returns an error at a byte offset into a scalar's text. Quotes,
// escapes and folded lines set that text apart from the file's, so it is found
// there by matching its visible characters in order.
func (n *Node) errorAt(offset int, format string, args ...any) *Error {
	e := n.Errorf(format, args...)
	if n.source == nil || offset < 0 || offset >= len(n.text) {
		return e
	}
	var wanted []rune
	for i, r := range n.text {
		if !unicode.IsSpace(r) {
			wanted = append(wanted, r)
			if i >= offset {
				break
			}
		}
	}
	line, column := 1, 0
	for _, r := range n.source.text {
		if column++; r == '\n' {
			line, column = line+1, 0
		}
		reached := line > n.line || line == n.line && column >= n.column
		if !reached || len(wanted) == 0 || r != wanted[0] {
			continue
		}
		if wanted = wanted[1:]; len(wanted) == 0 {
			e.Line, e.Column = line, column
			break
		}
	}
	return e
}

// quote quotes a user's text for a message, cutting it short when it is long.
func quote(text string) string {
	const most = 80
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "…"
	}
	return strconv.Quote(text)
}
