// Dbshop is a shop made of real parts, on which the suite's races, cuts and
// kills are tried. It has several worker processes, PostgreSQL or MariaDB,
// Redis, mail and a warehouse. Each style is a correct way to ship an order
// once, and each bug replaces one piece of a style. `--help` lists them.
package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/alecthomas/kong"
)

func main() {
	var c config
	kong.Parse(&c, kong.Name("dbshop"), kong.Vars{
		"styles": strings.Join(names(styles()), ","),
		"bugs":   strings.Join(names(bugs()), ","),
	})
	run := supervise
	if c.Worker {
		run = serve
	}
	if err := run(context.Background(), c); err != nil {
		fmt.Fprintln(os.Stderr, "dbshop:", err)
		os.Exit(1)
	}
}
