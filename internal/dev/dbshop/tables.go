package main

import (
	"context"
	"strings"
)

// Shipments and stock moves have no unique key, so that a repeat shows.
const schema = `
CREATE TABLE IF NOT EXISTS orders (
	id VARCHAR(40) PRIMARY KEY,
	provider VARCHAR(20) NOT NULL,
	reference VARCHAR(255) NOT NULL,
	amount BIGINT NOT NULL,
	email VARCHAR(255) NOT NULL,
	payment VARCHAR(255) NOT NULL DEFAULT '',
	status VARCHAR(20) NOT NULL DEFAULT 'pending',
	approved BOOLEAN NOT NULL DEFAULT FALSE,
	UNIQUE (provider, reference));
CREATE INDEX IF NOT EXISTS orders_payment ON orders (provider, payment);
CREATE TABLE IF NOT EXISTS shipments (id SERIAL PRIMARY KEY, order_id VARCHAR(40) NOT NULL);
CREATE INDEX IF NOT EXISTS shipments_order ON shipments (order_id);
CREATE TABLE IF NOT EXISTS stock_moves (id SERIAL PRIMARY KEY, order_id VARCHAR(40) NOT NULL);
CREATE INDEX IF NOT EXISTS stock_moves_order ON stock_moves (order_id);
CREATE TABLE IF NOT EXISTS receipts (order_id VARCHAR(40) PRIMARY KEY);
CREATE TABLE IF NOT EXISTS seen (order_id VARCHAR(40) PRIMARY KEY);
CREATE TABLE IF NOT EXISTS inbox (id SERIAL PRIMARY KEY, due BIGINT NOT NULL, body TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS outbox (id SERIAL PRIMARY KEY, due BIGINT NOT NULL, body TEXT NOT NULL)`

type order struct {
	ID, Provider, Reference string
	Amount                  int64
	Email, Payment, Status  string
}

func (s session) createTables(ctx context.Context) error {
	for statement := range strings.SplitSeq(schema, ";") {
		if _, err := s.exec(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}

func (s session) findOrder(ctx context.Context, where string, args ...any) (order, error) {
	var o order
	row := s.row(ctx, "SELECT id, provider, reference, amount, email, payment, status FROM orders WHERE "+where, args...)
	err := row.Scan(&o.ID, &o.Provider, &o.Reference, &o.Amount, &o.Email, &o.Payment, &o.Status)
	return o, err
}

func (s session) setStatus(ctx context.Context, o order, status string) error {
	_, err := s.exec(ctx, "UPDATE orders SET status = ? WHERE id = ?", status, o.ID)
	return err
}

func (s session) takeStock(ctx context.Context, o order) error {
	_, err := s.exec(ctx, "INSERT INTO stock_moves (order_id) VALUES (?)", o.ID)
	return err
}
