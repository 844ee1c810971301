package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is that of the module, which Go takes from the tag or the commit.
func version() string {
	module := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		module = info.Main.Version
	}
	return fmt.Sprintf("%s %s %s/%s", cmp.Or(module, "(devel)"), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
