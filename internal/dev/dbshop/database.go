package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/go-sql-driver/mysql"
	"github.com/jackc/pgx/v5/pgconn"
	_ "github.com/jackc/pgx/v5/stdlib" // the driver "pgx"
)

const poolSize = 24

// session runs prepared statements on the pool, a connection or a transaction.
// Their placeholders are written as ?.
type session struct {
	postgres bool
	on       interface {
		ExecContext(context.Context, string, ...any) (sql.Result, error)
		QueryRowContext(context.Context, string, ...any) *sql.Row
	}
}

// choose returns the text for this database.
func (s session) choose(postgres, mariaDB string) string {
	if s.postgres {
		return postgres
	}
	return mariaDB
}

func (s session) bind(query string) string {
	for n := 1; s.postgres && strings.Contains(query, "?"); n++ {
		query = strings.Replace(query, "?", "$"+strconv.Itoa(n), 1)
	}
	return query
}

func (s session) exec(ctx context.Context, query string, args ...any) (changed int64, err error) {
	result, err := s.on.ExecContext(ctx, s.bind(query), args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

func (s session) row(ctx context.Context, query string, args ...any) *sql.Row {
	return s.on.QueryRowContext(ctx, s.bind(query), args...)
}

// insertNew inserts a row, and reports false if its key is taken.
func (s session) insertNew(ctx context.Context, into string, args ...any) (bool, error) {
	query := s.choose("INSERT INTO "+into+" ON CONFLICT DO NOTHING", "INSERT IGNORE INTO "+into)
	inserted, err := s.exec(ctx, query, args...)
	return inserted == 1, err
}

// database is a session on the pool, where each statement commits by itself.
type database struct {
	session
	pool *sql.DB
}

func openDatabase(address *url.URL) (*database, error) {
	var driver, source string
	switch address.Scheme {
	case "postgres":
		driver, source = "pgx", address.String()
	case "mysql":
		c := mysql.NewConfig()
		c.Net, c.Addr = "tcp", address.Host
		c.User = address.User.Username()
		c.Passwd, _ = address.User.Password()
		c.DBName = strings.TrimPrefix(address.Path, "/")
		// MariaDB's default level locks the gaps between rows, and so other orders.
		c.Params = map[string]string{"tx_isolation": "'READ-COMMITTED'"}
		driver, source = "mysql", c.FormatDSN()
	default:
		return nil, fmt.Errorf("DATABASE_URL must start with postgres:// or mysql://, got %q", address.Scheme)
	}
	pool, err := sql.Open(driver, source)
	if err != nil {
		return nil, err
	}
	pool.SetMaxOpenConns(poolSize)
	pool.SetMaxIdleConns(poolSize)
	return &database{session{driver == "pgx", pool}, pool}, nil
}

func (db *database) transaction(ctx context.Context, work func(session) error) error {
	tx, err := db.pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	return db.finish(tx, work)
}

// finish runs work in the transaction, and commits unless that fails.
func (db *database) finish(tx *sql.Tx, work func(session) error) error {
	if err := work(session{db.postgres, tx}); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}

// isConflict reports whether the database gave up a transaction in favour of another.
func isConflict(err error) bool {
	const serializationFailure, deadlock = "40001", "40P01"
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return e.Code == serializationFailure || e.Code == deadlock
	}
	e, ok := errors.AsType[*mysql.MySQLError](err)
	return ok && string(e.SQLState[:]) == serializationFailure
}
