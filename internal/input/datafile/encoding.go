package datafile

import (
	"bytes"
	"fmt"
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
