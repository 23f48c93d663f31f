// Package words counts nouns, wraps lines and guesses at misspelt words, for
// messages. It imports nothing of Croupier's, so any package can use it.
package words

import (
	"fmt"
	"strings"

	"github.com/mattn/go-runewidth"
)

// Count writes a count and its noun, whose plural must end in a plain s.
func Count[T int | uint64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Wrap breaks text at spaces, and inside a word only when it is too long alone.
func Wrap(text string, width int) []string {
	var lines []string
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && runewidth.StringWidth(line+" "+word) <= width {
			line += " " + word
			continue
		}
		if line != "" {
			lines = append(lines, line)
		}
		pieces := strings.Split(runewidth.Wrap(word, width), "\n")
		lines, line = append(lines, pieces[:len(pieces)-1]...), pieces[len(pieces)-1]
	}
	return append(lines, line)
}
