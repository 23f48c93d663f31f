package present

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// mostFigures of a message are compared.
const mostFigures = 8

// A message is a point's text, cut at its figures.
type message struct {
	Quote
	words   []string // around the figures, so one more than they
	figures []string
	values  []float64
}

// figure matches a number that is no part of a name, or a share such as "3 of 10".
var figure = sync.OnceValue(func() *regexp.Regexp {
	const number = `\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?`
	return regexp.MustCompile(`((?:\B[-+−])?\b` + number + `)(?: of (` + number + `))?`)
})

var plainNumber = strings.NewReplacer(",", "", "−", "-")

func parse(q Quote) *message {
	value := func(text string) float64 {
		x, _ := strconv.ParseFloat(plainNumber.Replace(text), 64) // out of range is infinite
		return x
	}
	m, end := &message{Quote: q}, 0
	for _, at := range figure().FindAllStringSubmatchIndex(q.Text, mostFigures) {
		x := value(q.Text[at[2]:at[3]])
		if at[4] >= 0 {
			x /= value(q.Text[at[4]:at[5]])
		}
		m.words = append(m.words, q.Text[end:at[0]])
		m.figures = append(m.figures, q.Text[at[0]:at[1]])
		m.values = append(m.values, x)
		end = at[1]
	}
	m.words = append(m.words, q.Text[end:])
	return m
}

// excerpt gives the wanted figures, each among the few words that say what it is.
func (m *message) excerpt(wanted func(figure int) bool) string {
	const before, after = 3, 1
	words, kept := strings.Split(m.Text, " "), map[int]bool{}
	at := 0 // the word that the text so far ends in
	for k, text := range m.figures {
		start := at + strings.Count(m.words[k], " ")
		at = start + strings.Count(text, " ")
		for i := max(start-before, 0); wanted(k) && i <= min(at+after, len(words)-1); i++ {
			kept[i] = true
		}
	}
	var parts []string
	next := 0
	for _, i := range slices.Sorted(maps.Keys(kept)) {
		if i > next {
			parts = append(parts, "…")
		}
		parts, next = append(parts, words[i]), i+1
	}
	text := strings.TrimRight(strings.Join(parts, " "), ",;:")
	if next < len(words) {
		text += " …"
	}
	return text
}
