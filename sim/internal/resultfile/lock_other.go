//go:build (!unix && !windows) || aix

package resultfile

import "os"

// tryLock always succeeds, because this system has no lock that is released when its process ends.
func tryLock(*os.File) bool { return true }
