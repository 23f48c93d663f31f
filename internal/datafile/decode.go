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

// Decode turns UTF-8 or UTF-16, with or without a byte-order mark, into UTF-8
// with no mark and with "\n" for every line end. It takes other text for
// Windows-1252, and refuses binary data.
func Decode(data []byte) (string, error) {
	if from := detect(data); from != nil {
		if from != charmap.Windows1252 && len(data)%2 != 0 {
			return "", errCutShort
		}
		var err error
		if data, err = from.NewDecoder().Bytes(bytes.TrimPrefix(data, []byte("\ufeff"))); err != nil {
			return "", errNotText
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errNotText
	}
	text := strings.TrimPrefix(string(data), "\ufeff")
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	return text, nil
}

// detect returns the encoding of data, or nil for UTF-8.
func detect(data []byte) encoding.Encoding {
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
	case utf8.Valid(data):
		return nil
	}
	return charmap.Windows1252
}
