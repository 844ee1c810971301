package modelfile

// The limits of a model file. The limits of a network are in package qnet.
const (
	maxFileMiB      = 4
	maxCSVMiB       = 32
	maxAllCSVMiB    = 256 // counting a file once for each column that is read
	maxSamples      = 5_000_000
	maxConditions   = 32     // the columns in one where
	maxPeriods      = 10_080 // as in package qnet, for the periods that the reader makes itself
	maxStages       = 1_000  // of an Erlang distribution
	maxNumberUpTo   = 1_000
	maxBaulkLine    = 10_000 // the longest line that baulk can tell from longer ones
	valuesPerPart   = 10     // the values of a sequence that count as one part of a network; see sizeOf
	maxReplications = 1_000_000_000
	maxScenarios    = 1_000
	maxFactors      = 32
	maxSweepSize    = 5_000_000 // scenarios times the size of a network, as sizeOf counts it
	maxWarnings     = 50
	maxWarningWork  = 1e10 // the cost of computing loads for warnings, in all scenarios; see warningSet.check
	maxValueBytes   = 60   // the longest value that a message or a scenario's name shows
)
