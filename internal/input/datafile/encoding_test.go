package datafile

import (
	"strings"
	"testing"
)

func TestDecodeAs(t *testing.T) {
	for _, c := range []struct {
		data, encoding, want string
		guessed              bool
	}{
		{"\xd6\xe5\xed\xe0\r\n", "windows-1251", "Цена\n", false},
		{"\xd6\xe5\xed\xe0", "CP1251", "Цена", false},
		{"\xd6\xe5\xed\xe0", "1251", "Цена", false},
		{"\xd6\xe5\xed\xe0", "", "Öåíà", true},
		{"Цена", "windows-1251", "Цена", false},
		{"\xff\xfe\x26\x04", "windows-1251", "Ц", false},
		{"\xa3\xf3d\xbc", "iso8859_2", "Łódź", false},
		{"K\x94ln", "cp850", "Köln", false},
		{"K\x9aln", "mac_roman", "Köln", false},
		{"K\xf6ln", "latin-1", "Köln", false},
		{"\x93\x8c\x8b\x9e", "Shift-JIS", "東京", false},
		{"\x93\x8c\x8b\x9e", "cp932", "東京", false},
		{"\x1b$BEl5~\x1b(B", "iso-2022-jp", "東京", false},
		{"\xb1\xb1\xbe\xa9", "gb2312", "北京", false},
		{"\x71\x67\xac\x4e", "utf-16le", "東京", false},
		{"plain", "", "plain", false},
	} {
		if got, guessed, err := DecodeAs([]byte(c.data), c.encoding); got != c.want || guessed != c.guessed || err != nil {
			t.Errorf("%q in %q: got %q, guessed %v, %v; want %q, %v", c.data, c.encoding, got, guessed, err, c.want, c.guessed)
		}
	}
	for _, c := range []struct{ data, encoding, want string }{
		{"1", "klingon", `the encoding "klingon" is unknown`},
		{"1", "iso-2022-kr", "is unknown"},
		{"a\r\nK\xf6ln", "utf-8", `line 2 is not text in the encoding "utf-8"`},
		{"a\nb\n\x93", "shift_jis", "line 3 is not text"},
	} {
		if _, _, err := DecodeAs([]byte(c.data), c.encoding); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q in %q: got %v, want %q", c.data, c.encoding, err, c.want)
		}
	}
}
