package datafile

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A cellStyle is what a number format makes of a number.
type cellStyle uint8

const (
	plainStyle cellStyle = iota
	dateStyle
	// clockStyle shows a time of day or a duration, and no date.
	clockStyle
)

type styleSheet struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Cells []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

func (s styleSheet) cellStyles() []cellStyle {
	custom := map[int]cellStyle{}
	for _, format := range s.Formats {
		custom[format.ID] = styleOf(format.Code)
	}
	styles := make([]cellStyle, len(s.Cells))
	for i, cell := range s.Cells {
		style, isCustom := custom[cell.Format]
		if !isCustom {
			style = builtInStyle(cell.Format)
		}
		styles[i] = style
	}
	return styles
}

// builtInStyle knows the East Asian formats too.
func builtInStyle(id int) cellStyle {
	switch {
	case 18 <= id && id <= 21, id == 32, id == 33, 45 <= id && id <= 47:
		return clockStyle
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 50 <= id && id <= 58:
		return dateStyle
	}
	return plainStyle
}

// formatLiteral matches what stands for itself in a number format, and colours.
// Its group is a unit of elapsed time, as in [h].
var formatLiteral = lazy.Regexp(`"[^"]*"|[\\_*].|(\[[hms]+\])|\[[^\]]*\]|general|am/pm`)

func styleOf(code string) cellStyle {
	switch code = formatLiteral().ReplaceAllString(strings.ToLower(code), "$1"); {
	case strings.ContainsAny(code, "yd"):
		return dateStyle
	case strings.ContainsAny(code, "hs["):
		return clockStyle
	case strings.Contains(code, "m"):
		return dateStyle
	}
	return plainStyle
}

// show returns a stored number as it is, unless its style makes it a time.
func (b *workbook) show(stored string, style cellStyle) string {
	// A clock's face on more days than longestDuration hides a date, after 1927.
	const lastDay, longestDuration, millisecondsADay = 2_958_465, 10_000, 86_400_000
	if style == plainStyle {
		return stored
	}
	days, ok := parsePlain(stored)
	// Spreadsheets keep time to the millisecond; finer digits are rounding error.
	milliseconds := int64(math.Round(days * millisecondsADay))
	switch {
	case ok && style == clockStyle && math.Abs(days) < longestDuration:
		return clockText(time.Duration(milliseconds) * time.Millisecond)
	case ok && 0 <= days && days <= lastDay:
		return time.UnixMilli(b.epoch.UnixMilli() + milliseconds).UTC().Format("2006-01-02T15:04:05.999")
	}
	return stored
}

// clockText writes a duration or a time of day as in 0:02:23.5. Hours may pass 24.
func clockText(d time.Duration) string {
	sign := strings.Repeat("-", rank(d < 0))
	return fmt.Sprintf("%s%d:%s", sign, d.Abs()/time.Hour, time.Time{}.Add(d.Abs()%time.Hour).Format("04:05.999999999"))
}
