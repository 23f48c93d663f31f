package datafile

import (
	"slices"
	"strings"
)

// placeholders are the values that the missing option says stand for none.
type placeholders struct {
	texts   []string
	numbers []float64
}

func newPlaceholders(option string) (p placeholders) {
	for text := range strings.Lines(option) {
		text = strings.TrimSpace(text)
		p.texts = append(p.texts, text)
		if x, ok := parsePlain(text); ok {
			p.numbers = append(p.numbers, x)
		}
	}
	return p
}

// has compares a cell as text in any letter case, and as a number under the given mark.
func (p *placeholders) has(cell string, mark marks) bool {
	return len(p.texts) > 0 && p.match(cell, mark)
}

func (p *placeholders) match(cell string, mark marks) bool {
	if slices.ContainsFunc(p.texts, func(text string) bool { return strings.EqualFold(text, cell) }) {
		return true
	}
	if len(p.numbers) == 0 {
		return false
	}
	n, _ := readAmount(cell)
	if certain := n.certain(); certain != 0 {
		mark = certain
	}
	return n.valid != 0 && slices.Contains(p.numbers, n.under(mark))
}
