package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/study/schema"
)

func newSchema(sys *system) *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the study file's JSON Schema, for editors",
		Long: `Print the study file's JSON Schema, from which editors give completion and
checking. Save it, and start a study with this line:

  # yaml-language-server: $schema=croupier.schema.json`,
		Example:           "  croupier schema > croupier.schema.json",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: action(func(context.Context, []string) error {
			return printJSON(sys.stdout, schema.Document())
		}),
	}
}
