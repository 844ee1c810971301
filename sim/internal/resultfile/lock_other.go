//go:build (!unix && !windows) || aix

package resultfile

import "os"

// tryLock always succeeds, because this system has neither flock nor LockFileEx. So nothing keeps
// two runs from writing one file.
func tryLock(*os.File) bool { return true }
