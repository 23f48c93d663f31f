package cli

import (
	"strings"
	"testing"
)

func TestAGuessedCommandOrFlagIsAnswered(t *testing.T) {
	for line, want := range map[string]string{
		"validate a.yaml":        "try: croupier check study.yaml",
		"a.yaml":                 "try: croupier run a.yaml",
		"run a.yaml -n 10":       "try: --replications 1000",
		"run a.yaml --param a=1": "try: --set NAME=VALUE",
		"run a.yaml --thraeds 2": "try: --threads",
		"run a.yaml --dry-run":   "try: croupier check",
	} {
		start(t, strings.Fields(line)...).exits(exitRefused, want)
	}
}
