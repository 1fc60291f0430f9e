// Package version tells which build of the programs is running.
package version

import "runtime/debug"

// stamped is set by the linker, with -X, and never afterwards.
var stamped string //nolint:gochecknoglobals // the linker can only set a variable

// String returns the release, or else what the Go toolchain recorded.
func String() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
