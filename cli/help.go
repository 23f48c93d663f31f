package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

// addHelp adds cobra's help and completion commands. Left alone, they have no
// examples, and answer a word that they do not know with exit code 0.
func addHelp(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  croupier help run"
			cmd.Args = func(_ *cobra.Command, args []string) error {
				_, _, err := root.Find(args)
				return err
			}
		case "completion":
			cmd.Example = "  source <(croupier completion bash)"
			cmd.RunE = func(*cobra.Command, []string) error {
				return errors.New("completion needs a shell (bash, fish, powershell, zsh)")
			}
		}
	}
}
