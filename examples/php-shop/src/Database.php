<?php

declare(strict_types=1);

namespace Shop;

use PDO;
use PDOStatement;
use RuntimeException;
use Throwable;

final class Database
{
    private readonly PDO $pdo;

    public function __construct(string $dataDir)
    {
        $this->pdo = new PDO("sqlite:$dataDir/shop.sqlite", options: [
            PDO::ATTR_PERSISTENT => true,
            PDO::ATTR_DEFAULT_FETCH_MODE => PDO::FETCH_ASSOC,
            PDO::ATTR_TIMEOUT => 10,
        ]);
    }

    public static function install(string $dataDir): void
    {
        try {
            is_dir("$dataDir/sessions") || mkdir("$dataDir/sessions", 0700, true);
            (new self($dataDir))->pdo->exec(file_get_contents(__DIR__ . '/schema.sql'));
        } catch (Throwable $error) {
            throw new RuntimeException("cannot keep data in $dataDir; set DATA_DIR to a writable folder: {$error->getMessage()}");
        }
    }

    /** @param array<int|string, int|string|null> $values */
    public function run(string $sql, array $values = []): PDOStatement
    {
        $statement = $this->pdo->prepare($sql);
        foreach ($values as $key => $value) {
            $statement->bindValue(is_int($key) ? $key + 1 : $key, $value, is_int($value) ? PDO::PARAM_INT : PDO::PARAM_STR);
        }
        $statement->execute();

        return $statement;
    }

    /**
     * Runs a write, and says whether it changed a row. Of several workers that
     * race with the same conditional write, exactly one is told true.
     *
     * @param array<int|string, int|string|null> $values
     */
    public function changes(string $sql, array $values): bool
    {
        return $this->run($sql, $values)->rowCount() > 0;
    }

    public function lastId(): int
    {
        return (int) $this->pdo->lastInsertId();
    }

    /**
     * Start the work with a write: SQLite then waits for its lock instead of failing.
     *
     * @param callable(): void $work
     */
    public function transaction(callable $work): void
    {
        $this->pdo->beginTransaction();
        try {
            $work();
            $this->pdo->commit();
        } catch (Throwable $error) {
            $this->pdo->rollBack();
            throw $error;
        }
    }
}
