package result

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"sync"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// ReplayCommand is the command that runs one replication again.
func ReplayCommand(source *pb.Source, point int, replication uint64) string {
	// A study submitted over gRPC need not have a file name.
	file := cmp.Or(source.GetFileName(), "study.yaml")
	// A name that starts like a flag needs a folder, but - alone is standard input.
	if file != "-" && strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	command := fmt.Sprintf("croupier replay %s --point %d --replication %d", ShellQuote(file), point, replication)
	overrides := source.GetOverrides()
	if overrides != nil && overrides.Seed != nil {
		command += fmt.Sprintf(" --seed %d", overrides.GetSeed())
	}
	for _, set := range overrides.GetSet() {
		command += " --set " + ShellQuote(set)
	}
	return command
}

// plainWord leaves out a leading =, which zsh expands.
var plainWord = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[\w@%+:,./-][\w@%+:,./=-]*$`) })

// ShellQuote makes text one word of a POSIX shell.
func ShellQuote(text string) string {
	if plainWord().MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
