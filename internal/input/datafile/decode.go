package datafile

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var (
	errNotText   = errors.New("the file is not text in UTF-8, UTF-16 or Windows-1252; save it as plain text in UTF-8")
	errCutShort  = errors.New("the file is UTF-16 but ends in the middle of a character; save it again in UTF-8")
	lineEnds     = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	littleEndian = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	bigEndian    = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// Decode is DecodeAs with no encoding named.
func Decode(data []byte) (string, error) {
	text, _, err := DecodeAs(data, "")
	return text, err
}

// DecodeAs turns text into UTF-8 with no byte-order mark and with "\n" for every
// line end, and refuses binary data. Text that shows itself to be UTF-8 or UTF-16
// is read so. Other text is in the encoding named. If that is "", the text is
// taken for Windows-1252, and guessed is set.
func DecodeAs(data []byte, encoding string) (text string, guessed bool, err error) {
	named, err := findEncoding(encoding)
	if err != nil {
		return "", false, err
	}
	switch wide := detectUTF16(data); {
	case wide != nil:
		if len(data)%2 != 0 {
			return "", false, errCutShort
		}
		data, err = wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", false, errNotText
		}
	case named != nil && !showsUTF8(data):
		data, err = recode(bytes.TrimPrefix(data, []byte("\ufeff")), named, encoding)
		if err != nil {
			return "", false, err
		}
	case !utf8.Valid(data):
		data, guessed = fromWindows1252(bytes.TrimPrefix(data, []byte("\ufeff"))), true
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", false, errNotText
	}
	text = strings.TrimPrefix(string(data), "\ufeff")
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	return text, guessed, nil
}

// showsUTF8 reports whether data is UTF-8 and more than ASCII, which text in a
// code page hardly ever is.
func showsUTF8(data []byte) bool { return utf8.Valid(data) && utf8.RuneCount(data) < len(data) }

// fromWindows1252 recodes text to UTF-8. If most of it is so already, as when two
// programs have written to one log, it recodes only the stray bytes.
func fromWindows1252(data []byte) []byte {
	lead := 0
	for _, r := range string(data) {
		lead += rank(r >= utf8.RuneSelf) - 2*rank(r == utf8.RuneError)
	}
	text := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 || lead < 0 {
			r, size = charmap.Windows1252.DecodeByte(data[0]), 1
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

// detectUTF16 returns the encoding of data, or nil if it is not UTF-16.
func detectUTF16(data []byte) encoding.Encoding {
	// UTF-16 that is mostly ASCII has its zero bytes all on one side.
	var zeros [2]int
	head := data[:min(len(data), 4096)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	leans := func(side int) bool { return zeros[side] > len(head)/16 && zeros[side] > 8*zeros[1-side] }
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return littleEndian
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), leans(0):
		return bigEndian
	case leans(1):
		return littleEndian
	}
	return nil
}
