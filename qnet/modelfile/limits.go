package modelfile

// The limits of the format. Package qnet has those of a network.
const (
	maxFileMiB      = 4
	maxCSVMiB       = 32
	maxAllCSVMiB    = 256 // counting a file once for each column that is read
	maxSamples      = 5_000_000
	maxStages       = 1_000
	maxReplications = 1_000_000_000
	maxScenarios    = 1_000
	maxFactors      = 32
	maxSweepSize    = 5_000_000 // scenarios times the size of a network
	maxWarnings     = 50
	maxWarningWork  = 1e10 // the cubes of the stations that the open classes visit, in all scenarios
	longestValue    = 60   // bytes of a value in a message, or in a scenario's name
)
