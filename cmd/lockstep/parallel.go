package main

import "github.com/spf13/cobra"

func parallelCommand(o *options) *cobra.Command {
	return o.group("parallel", "Split one large run across cores, or predict whether that pays",
		cqnCommand(o),
		workTraceCommand(o),
		speculateCommand(o),
	)
}
