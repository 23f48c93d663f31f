package cli

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/croupier-sim/croupier/internal/text/words"
)

// commandGuesses and flagGuesses give the words that people try for each usage.
var (
	commandGuesses = map[string]string{
		"run study.yaml":   "simulate sim start exec execute sweep optimize",
		"check study.yaml": "validate lint verify test plan explain",
		"init formula":     "new create template example examples generate kinds models",
		"report result.json --output report.html": "plot chart show view export html",
		"--help":      "docs doc manual man usage",
		"coordinator": "serve server",
		"cancel ID":   "stop kill abort",
	}
	flagGuesses = map[string]string{
		"--replications 1000":  "n r runs reps iterations samples trials count num-runs",
		"--set NAME=VALUE":     "p D param params parameter define var override",
		"--threads 4":          "j t jobs workers parallel cores cpus",
		"--output result.json": "out save export outfile report plot",
		"--format json":        "f json csv html markdown",
		"--seed 7":             "s random-seed",
		"--state DIR":          "resume checkpoint",
	}
)

// usageRemedy says what an unknown command or flag may have meant, or gives "".
// Cobra tells of both only in the text of its error.
func usageRemedy(cmd *cobra.Command, err error) string {
	if m := regexp.MustCompile(`^unknown command "([^"]+)" for "croupier"`).FindStringSubmatch(err.Error()); m != nil {
		usage := guessed(commandGuesses, m[1])
		if slices.Contains([]string{".yaml", ".yml", ".json"}, filepath.Ext(m[1])) {
			usage = "run " + m[1]
		}
		if usage == "" {
			return ""
		}
		return "croupier " + usage
	}
	m := regexp.MustCompile(`^unknown (?:flag: --|shorthand flag: ')([\w-]+)`).FindStringSubmatch(err.Error())
	if m == nil {
		return ""
	}
	var flags []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { flags = append(flags, f.Name) })
	usage := guessed(flagGuesses, m[1])
	if name, _, _ := strings.Cut(strings.TrimPrefix(usage, "--"), " "); slices.Contains(flags, name) {
		return usage
	}
	if m[1] == "dry-run" && cmd.Name() == "run" {
		return "croupier check study.yaml"
	}
	if nearest := words.Nearest(m[1], flags); nearest != "" {
		return "--" + nearest
	}
	return ""
}

func guessed(guesses map[string]string, word string) string {
	for _, usage := range slices.Sorted(maps.Keys(guesses)) {
		if slices.Contains(strings.Fields(guesses[usage]), word) {
			return usage
		}
	}
	return ""
}
