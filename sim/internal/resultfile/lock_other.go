//go:build (!unix && !windows) || aix

package resultfile

import "os"

// tryLock lets every run in, as this system has no lock that ends with its process.
func tryLock(*os.File) bool { return true }
