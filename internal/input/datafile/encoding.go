package datafile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// findEncoding knows the web's names, Python's, and Windows' numbers. It returns
// nil for "".
func findEncoding(name string) (encoding.Encoding, error) {
	plain := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(name)))
	if plain == "" {
		return nil, nil
	}
	bare := strings.ReplaceAll(plain, "-", "")
	number := strings.NewReplacer("windows", "", "cp", "", "ibm", "").Replace(bare)
	aliases := map[string]string{
		"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5", "65001": "utf-8",
		"utf8sig": "utf-8", "utf16le": "utf-16le", "utf16be": "utf-16be", "utf16": "utf-16le",
		"macroman": "macintosh", "maccyrillic": "x-mac-cyrillic", "latin9": "iso-8859-15",
	}
	for _, label := range []string{name, plain, bare, aliases[number], "windows-" + number} {
		if found, err := htmlindex.Get(label); err == nil && found != encoding.Replacement {
			return found, nil
		}
	}
	for _, page := range charmap.All {
		if fmt.Sprint(page) == "IBM Code Page "+number {
			return page, nil
		}
	}
	return nil, fmt.Errorf("the encoding %.40q is unknown; give one such as windows-1251, iso-8859-2, cp850, macintosh, shift_jis, gbk, big5 or euc-kr", name)
}

// recode turns text into UTF-8, and refuses bytes that its encoding does not have.
func recode(data []byte, from encoding.Encoding, name string) ([]byte, error) {
	text, err := from.NewDecoder().Bytes(data)
	if err != nil {
		return nil, errNotText
	}
	if at := bytes.IndexRune(text, utf8.RuneError); at >= 0 {
		line := 1 + strings.Count(lineEnds.Replace(string(text[:at])), "\n")
		return nil, fmt.Errorf("line %d is not text in the encoding %.40q; name the one that the file was saved in, or save it in UTF-8", line, name)
	}
	return text, nil
}

// commonSigns are seldom anything else in another code page.
const commonSigns = "\u00a0€µ°±–—‘’“”…"

// warnOfCodePage names the first heading or cell of text that another code page
// would spell otherwise. Titles, comments and numbers do not matter.
func (t *Table) warnOfCodePage() {
	doubtful := func(cell string) bool {
		return strings.ContainsFunc(cell, func(r rune) bool { return r >= utf8.RuneSelf && !strings.ContainsRune(commonSigns, r) }) && kindOf(cell) == textKind
	}
	warned := func(r row) bool {
		i := slices.IndexFunc(r.cells, doubtful)
		if i >= 0 {
			t.warnf(r.line, "the file is not UTF-8, so it was read as Windows-1252, which gives %.40q; if that is right, give %s, and if not, name its code page, as in %s",
				r.cells[i], t.options.spell("encoding", "windows-1252"), t.options.spell("encoding", "windows-1251"))
		}
		return i >= 0
	}
	for r := range t.rows {
		if r.line >= t.start && !r.comment && warned(r) {
			return
		}
	}
	if len(t.headers) > 0 {
		warned(t.headers[0])
	}
}
