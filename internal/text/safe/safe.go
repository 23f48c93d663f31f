// Package safe makes users' text harmless to show. It escapes no markup.
package safe

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text turns control characters, line breaks, marks that reorder text and invalid
// bytes into escapes such as \x1b, but for the characters to keep.
func Text(text, keep string) string {
	harmful := func(r rune) bool {
		return (unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)) &&
			!strings.ContainsRune(keep, r)
	}
	if utf8.ValidString(text) && !strings.ContainsFunc(text, harmful) {
		return text
	}
	var b strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		text = text[size:]
		if harmful(r) || !utf8.ValidString(piece) {
			piece = strings.Trim(strconv.Quote(piece), `"`)
		}
		b.WriteString(piece)
	}
	return b.String()
}

// Line makes text harmless on one line: it is Text with nothing kept.
func Line(text string) string { return Text(text, "") }
