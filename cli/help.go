package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

var completionExamples = map[string]string{
	"bash":       "  source <(croupier completion bash)",
	"zsh":        `  croupier completion zsh > "${fpath[1]}/_croupier"`,
	"fish":       "  croupier completion fish | source",
	"powershell": "  croupier completion powershell | Out-String | Invoke-Expression",
}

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
			cmd.Example = completionExamples["bash"]
			for _, shell := range cmd.Commands() {
				shell.Example = completionExamples[shell.Name()]
			}
			cmd.RunE = func(*cobra.Command, []string) error {
				return errors.New("completion needs a shell (bash, fish, powershell, zsh)")
			}
		}
	}
}
