//go:build unix

package services

import (
	"database/sql"
	"fmt"
	"testing"

	_ "github.com/go-sql-driver/mysql"
	"github.com/google/go-cmp/cmp"
	_ "github.com/jackc/pgx/v5/stdlib"

	"paysandbox/internal/test/dbtest"
)

func TestPreparedStatementsOfRealDatabasesAreShownWithTheirValues(t *testing.T) {
	t.Parallel()
	servers := dbtest.New(t)
	for _, kind := range []dbtest.Kind{dbtest.Postgres, dbtest.MariaDB} {
		database := servers.Database(t, kind)
		set, address := start(t, Config{Type: Relay, Upstream: database.Host})
		database.Host = address
		driver, source, insert := "pgx", database.String(), "INSERT INTO t VALUES ($1, $2, $3)"
		if kind == dbtest.MariaDB {
			driver, insert = "mysql", "INSERT INTO t VALUES (?, ?, ?)"
			source = fmt.Sprintf("%s@tcp(%s)%s", database.User, address, database.Path)
		}
		db, err := sql.Open(driver, source)
		if err != nil {
			t.Fatal(err)
		}
		defer db.Close()
		if _, err := db.Exec("CREATE TABLE t (id BIGINT, note TEXT, reference TEXT)"); err != nil {
			t.Fatal(err)
		}
		prepared, err := db.Prepare(insert)
		if err != nil {
			t.Fatal(err)
		}
		w := set.Board.Watch(order(), nil)
		var want, got []string
		for _, id := range []int{17, -300} {
			if _, err := prepared.Exec(id, nil, reference); err != nil {
				t.Fatal(err)
			}
			want = append(want, fmt.Sprintf("INSERT INTO t VALUES (%d, NULL, '%s')", id, reference))
		}
		for _, e := range w.Events() {
			got = append(got, e.Text)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", kind, diff)
		}
	}
}
