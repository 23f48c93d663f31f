package child

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// secretMarks withhold a variable wherever they occur in its name.
var secretMarks = []string{"TOKEN", "SECRET", "PASSWORD", "PASSWD", "PASSPHRASE", "KEY", "CREDENTIAL", "_PWD"}

// secretWords count only between underscores: they are parts of harmless words.
var secretWords = []string{"AUTH", "PASS"}

// passwordURL matches the scheme://user:password@ of an address.
var passwordURL = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`://[^/@:\s]*:[^/@\s]+@`) })

// environment returns the NAME=value entries that a child may see.
func environment(entries []string) []string {
	return slices.DeleteFunc(slices.Clone(entries), withheld)
}

func withheld(entry string) bool {
	name, value, _ := strings.Cut(entry, "=")
	name = strings.ToUpper(name)
	return strings.HasPrefix(name, "CROUPIER_") ||
		slices.ContainsFunc(secretMarks, func(mark string) bool { return strings.Contains(name, mark) }) ||
		slices.ContainsFunc(strings.Split(name, "_"), func(word string) bool { return slices.Contains(secretWords, word) }) ||
		strings.Contains(value, "@") && passwordURL().MatchString(value)
}
