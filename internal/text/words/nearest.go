package words

import "strings"

// Nearest returns the candidate that word is most likely a slip for, or "" when
// none is close. Letter case is ignored, and the first of equals wins.
func Nearest(word string, candidates []string) string {
	const longest = 100 // bounds the quadratic work; longer words are not typed
	w := []rune(strings.ToLower(word))
	if len(w) > longest {
		return ""
	}
	best, least := "", longest
	for _, candidate := range candidates {
		c := []rune(strings.ToLower(candidate))
		if len(c) > longest {
			continue
		}
		d, size := distance(w, c), max(len(w), len(c))
		shared := min(len(w), len(c))
		abbreviates := shared >= 3 && string(w[:shared]) == string(c[:shared])
		if d < least && (d < size && d <= (size+2)/3 || abbreviates) {
			best, least = candidate, d
		}
	}
	return best
}

// distance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b.
func distance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, row[j]+1, last[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}
