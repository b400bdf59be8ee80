; Databases, queues, and the commands of frameworks that reset them.

;;; SQL

(valued-options (or "psql" "pgcli") "-c" "-d" "-f" "-F" "-h" "-L" "-o" "-p" "-P" "-R" "-T" "-U" "-v")
(rule (command (or "psql" "pgcli" "usql" "cockroach" "ysqlsh" "vsql"))
      (args (or (option "-c" "--command" "--execute" (destructive-sql)) (input (destructive-sql))
                (and (positional "sql") (option "-e" (destructive-sql)))))
      (effect :ask "The SQL drops something, or deletes or changes every row of a table")
      (instead "run it between BEGIN and ROLLBACK first, or take a copy with pg_dump")
      (check :ask "psql -Atc 'drop table t'" :ask "psql --command='TRUNCATE t'" :ask "psql <<<'update t set a = 1'"
             :ask "printf '%s;\\n' 'drop schema s' | psql" :ask "echo -e 'select 1;\\ndrop table t' | cat - | psql"
             :allow "psql -c \"select 'drop table t'\"" :allow "psql -c 'delete from t where id = 7'" :allow "psql <dump.sql"))

(valued-options (or "mysql" "mariadb" "mycli") "-e" "-D" "-h" "-P" "-S" "-u")
(rule (command (or "mysql" "mariadb" "mycli" "mysqlsh"))
      (args (or (option "--execute" "--init-command" (destructive-sql :mysql))
                (option "-e" (destructive-sql :mysql))
                (input (destructive-sql :mysql))))
      (effect :ask "The SQL drops something, or deletes or changes every row of a table")
      (instead "take a copy with mysqldump first")
      (check :ask "mysql -uroot -psecret -e 'DROP DATABASE shop'" :ask "echo 'truncate t' | mariadb shop"
             :allow "mysql -e 'show create table t'"))

(valued-options (or "sqlite3" "sqlite" "duckdb" "litecli") "-cmd" "-init" "-separator" "-newline" "-nullvalue" "-c" "-s" "-e")
(rule (command (or "sqlite3" "sqlite" "duckdb" "litecli"))
      (args (and (positional (not (or ":memory:" "")))
                 (forbidden "-readonly" "--readonly")
                 (or (positional * (* *) (destructive-sql)) (option "-cmd" "-c" "-s" "-e" (destructive-sql))
                     (input (destructive-sql)))))
      (effect :ask "The SQL drops something, or deletes or changes every row of a table")
      (instead "copy the database's file first")
      (check :ask "sqlite3 app.db 'delete from t'" :ask "duckdb a.db -c 'drop table t'"
             :allow "sqlite3 :memory: 'drop table t'" :allow "sqlite3 app.db .dump"))

(rule (command (or "clickhouse-client" "clickhouse" "cqlsh" "snowsql" "snow" "trino" "presto" "hive" "beeline" "spark-sql"
                   "impala-shell"))
      (args (or (option "-q" "--query" "-e" "--execute" (destructive-sql :mysql)) (input (destructive-sql :mysql))))
      (effect :ask "The query drops something, or deletes or changes every row of a table")
      (check :ask "clickhouse client -q 'drop table t'" :ask "cqlsh -e 'DROP KEYSPACE k'" :allow "cqlsh -e 'describe tables'"))

(valued-options (or "sqlcmd" "osql") "-Q" "-q" "-S" "-U" "-P" "-d")
(rule (command (or "sqlcmd" "osql" "sqlplus" "isql" "tsql"))
      (args (or (option "-Q" "-q" "--query" (destructive-sql)) (input (destructive-sql))))
      (effect :ask "The SQL drops something, or deletes or changes every row of a table")
      (check :ask "sqlcmd -S db -Q 'DROP DATABASE [shop]'" :allow "sqlcmd -Q 'drop table #scratch'"))

(rule (command (or "wrangler" "turso" "bq" "wp" "heroku" "influx"))
      (args (or (and (positional (or "d1" "pg:psql")) (option "--command" "-c" (destructive-sql)) (forbidden "--local"))
                (and (positional "db" (or "shell" "query")) (or (exact (+ *) (destructive-sql)) (input (destructive-sql))))
                (and (positional "query" (* *) (destructive-sql)) (forbidden "--dry_run"))
                (option "-execute" (destructive-sql))))
      (effect :ask "The SQL drops something, or deletes or changes every row of a table")
      (check :ask "wrangler d1 execute db --command 'drop table t'" :ask "turso db shell db 'delete from t'"
             :allow "bq query 'select 1'"))

;;; The servers' own tools

(rule (command (or "dropdb" "dropuser" "pg_dropcluster" "pg_resetwal" "pg_resetxlog"))
      (args (and (positional *) (forbidden "-n" "--dry-run" "-i" "--interactive")))
      (effect :ask "Removes a PostgreSQL database, role, cluster or log")
      (instead "take a copy with pg_dump first")
      (check :ask "dropdb --if-exists shop" :ask "pg_dropcluster 16 main" :allow "dropdb -i shop" :allow "pg_resetwal -n data"))
(valued-options (or "dropdb" "dropuser") "-h" "-p" "-U")

(valued-options "pg_restore" "-d" "-f" "-F" "-h" "-j" "-L" "-n" "-p" "-t" "-U")
(rule (command "pg_restore")
      (args (and (anywhere "-c" "--clean") (anywhere "-d" "--dbname")))
      (effect :ask "Drops what the database holds before it restores")
      (instead "restore into a new database")
      (check :ask "pg_restore -cd shop dump" :allow "pg_restore -d shop dump" :allow "pg_restore --clean -f out.sql dump"))

(rule (command (or "mysqladmin" "mariadb-admin"))
      (args (positional (* *) "drop"))
      (effect :ask "Removes a database")
      (check :ask "mysqladmin -u root -f drop shop" :allow "mysqladmin status"))

(rule (command (or "influx" "nodetool" "neo4j-admin"))
      (args (or (positional (? (or "bucket" "org")) "delete") (positional (* *) (or "truncatehints" "assassinate"))
                (anywhere "--overwrite-destination")))
      (effect :ask "Removes stored data")
      (check :ask "influx bucket delete -n metrics" :allow "influx bucket list"))

;;; Documents and keys

(define mongo-removal
  (regex "^(?:[^\"']|\"[^\"]*\"|'[^']*')*?(?:\\.\\s*(?:(?:drop|dropDatabase|dropCollection|dropUser|dropAllUsers|dropAllRoles)\\s*\\(|(?:deleteMany|remove|updateMany)\\s*\\(\\s*(?:\\{\\s*\\}|\\)))|Command\\s*\\(\\s*\\{\\s*[\"']?drop(?:Database)?\\b)"))
(rule (command (or "mongosh" "mongo"))
      (args (or (option "--eval" mongo-removal) (input mongo-removal)))
      (effect :ask "Drops a database or a collection, or deletes or changes every document of one")
      (instead "take a copy with mongodump first")
      (check :ask "mongosh --eval 'db.users.deleteMany({})'" :ask "echo 'db[\"a\"].drop()' | mongosh"
             :allow "mongosh --eval 'db.users.deleteMany({id: 7})'" :allow "mongosh --eval 'print(\"db.a.drop()\")'"))

(rule (command (or "mongorestore" "mongoimport"))
      (args (and (anywhere "--drop") (forbidden "--dryRun")))
      (effect :ask "Drops each collection before it restores it")
      (check :ask "mongorestore --drop dump" :allow "mongorestore dump" :allow "mongorestore --drop --dryRun dump"))

(valued-options (or "redis-cli" "valkey-cli" "keydb-cli")
                "-h" "-p" "-s" "-a" "-u" "-n" "-r" "-i" "-d" "-t" "--user" "--pass" "--cacert" "--cert" "--key" "--sni" "--pattern")
(rule (command (or "redis-cli" "valkey-cli" "keydb-cli"))
      (args (or (positional (regex "(?i)^flush(all|db)$"))
                (positional (regex "(?i)^shutdown$") (regex "(?i)^nosave$"))
                (positional (regex "(?i)^cluster$") (regex "(?i)^(reset|flushslots)$"))
                (and (anywhere "--cluster") (positional "call" * (regex "(?i)^flush(all|db)$")))
                (positional (regex "(?i)^eval$") (regex "(?i)call\\(.flush(all|db)"))
                (and (exact) (input (regex "(?im)^\\s*(flush(all|db)|shutdown\\s+nosave)\\b")))))
      (certain)
      (effect :ask "Throws away every key, or all that is not saved")
      (check :ask "redis-cli -n 2 FLUSHDB async" :ask "echo flushall | valkey-cli" :ask "redis-cli shutdown nosave"
             :allow "redis-cli get flushall" :allow "echo flushall | redis-cli -x set key"))

(valued-options "etcdctl" "--endpoints" "--user" "--cacert" "--cert" "--key")
(rule (command "etcdctl")
      (args (or (and (positional (or "del" "rm")) (anywhere "--prefix" "--from-key" "--recursive" "-r"))
                (positional (or "member" "user" "role") (or "remove" "delete"))))
      (effect :ask "Removes a range of keys, a member or an account")
      (instead "etcdctl snapshot save FILE first")
      (check :ask "etcdctl del --prefix /" :allow "etcdctl del one" :allow "etcdctl get --prefix /"))

; Elasticsearch and OpenSearch are known by their port or host name. One document is spared.
(define search-server (regex "(?i)^(https?://)?([^/ ]*:9200|[^/ ]*(elastic|opensearch)[^/ ]*)/"))
(rule (command (or "curl" "http" "https" "xh"))
      (args (and (or (and (or (option "-X" "--request" (or "DELETE" "delete")) (positional "DELETE"))
                          (anywhere (and search-server (not (regex "/_(doc|search|pit|async_search)\\b")))))
                     (and (anywhere (regex "/_delete_by_query")) (anywhere (regex "match_all"))))))
      (certain)
      (effect :ask "Removes a search index, or all that it holds")
      (check :ask "curl -XDELETE localhost:9200/logs" :ask "curl -X DELETE 'https://elastic.example.com/_all'"
             :allow "curl -X DELETE localhost:9200/logs/_doc/1" :allow "curl -X DELETE localhost:3000/items/1"))

;;; Queues

(rule (command (or "kafka-topics" "kafka-topics.sh" "kafka-consumer-groups" "kafka-consumer-groups.sh"))
      (args (and (anywhere "--delete" "--delete-offsets" "--execute") (forbidden "--dry-run")))
      (effect :ask "Removes a topic, or loses a consumer group's place")
      (check :ask "kafka-topics.sh --delete --topic orders" :ask "kafka-consumer-groups --reset-offsets --to-latest --execute"
             :allow "kafka-topics --list" :allow "kafka-consumer-groups --reset-offsets --to-latest --dry-run"))

(rule (command (or "kafka-delete-records" "kafka-delete-records.sh"))
      (args (anywhere "--offset-json-file"))
      (effect :ask "Removes a topic's records")
      (check :ask "kafka-delete-records.sh --offset-json-file f" :allow "kafka-delete-records.sh"))

(rule (command (or "rpk" "kafkactl" "kaf" "pulsar-admin"))
      (args (or (positional (* *) (or "topic" "topics" "group" "namespaces" "tenants") (or "delete" "trim-prefix" "truncate"))
                (positional "delete" (or "topic" "consumer-group" "records"))))
      (effect :ask "Removes a topic or its messages")
      (check :ask "rpk topic delete orders" :allow "rpk topic list"))

(valued-options "nats" "-s" "--server" "--context" "--creds" "--user" "--password")
(rule (command "nats")
      (args (or (positional (or "stream" "str" "s" "consumer" "con" "c") (or "rm" "del" "delete" "purge"))
                (exact (or "kv" "object" "obj") (or "rm" "del" "delete") *)
                (positional "kv" "purge")))
      (effect :ask "Removes a stream, a consumer or a bucket, or all that it holds")
      (check :ask "nats stream purge ORDERS -f" :ask "nats kv del bucket" :allow "nats kv del bucket key" :allow "nats stream ls"))

(valued-options (or "rabbitmqctl" "rabbitmqadmin") "-n" "--node" "-p" "--vhost" "-V" "-H" "--host" "-P" "--port" "-u" "--username" "--password")
(rule (command (or "rabbitmqctl" "rabbitmqadmin"))
      (args (or (positional (or "reset" "force_reset" "delete_queue" "purge_queue" "delete_vhost" "forget_cluster_node" "purge"))
                (positional "delete" (or "queue" "exchange" "vhost"))
                (positional (or "queues" "exchanges" "vhosts") (or "delete" "purge"))))
      (effect :ask "Removes queues or their messages")
      (check :ask "rabbitmqctl -n a purge_queue jobs" :ask "rabbitmqadmin delete queue name=jobs" :allow "rabbitmqctl list_queues"))

(rule (command "celery")
      (args (positional (* *) "purge"))
      (effect :ask "Removes every waiting task")
      (check :ask "celery -A app purge" :allow "celery -A app worker"))

;;; Frameworks and migration tools

(rule (command (or "rails" "rake" "hanami"))
      (args (and (or (anywhere (regex "^db:(drop|reset|purge|truncate_all|migrate:reset|schema:load|structure:load|seed:replant)(:|$)"))
                     (positional "db" (or "drop" "reset")))
                 (forbidden "RAILS_ENV=test" "-n" "--dry-run" "-T" "-D")))
      (certain)
      (effect :ask "Drops or empties the application's database")
      (instead "rails db:migrate")
      (check :ask "bin/rails db:drop db:create" :allow "rails db:migrate" :allow "rake db:reset RAILS_ENV=test"))

(define django-reset (or "flush" "reset_db" "reset_schema"))
(rule (command (or "django-admin" "manage.py"))
      (args (or (positional django-reset) (positional "migrate" * "zero")))
      (effect :ask "Drops or empties the application's tables")
      (check :ask "./manage.py flush" :allow "django-admin migrate"))

(rule (command (or "python" "python3" "python2"))
      (args (or (positional (regex "(^|/)manage\\.py$|^django$") django-reset)
                (positional (regex "(^|/)manage\\.py$|^django$") "migrate" * "zero")
                (positional (or "alembic" "flask") (? "db") "downgrade" "base")))
      (certain)
      (effect :ask "Drops or empties the application's tables")
      (check :ask "python manage.py flush --noinput" :ask "python3 -m django migrate shop zero" :allow "python manage.py migrate"))

(rule (command (or "php" "artisan" "sail" "console" "symfony"))
      (args (and (anywhere "migrate:fresh" "migrate:reset" "migrate:refresh" "db:wipe"
                           "doctrine:database:drop" "doctrine:schema:drop" "doctrine:fixtures:load")
                 (forbidden "--pretend" "--dump-sql" "--append" "--env=testing" "--env=test" "help")))
      (certain)
      (effect :ask "Drops or empties the application's tables")
      (check :ask "php artisan migrate:fresh --seed" :ask "bin/console doctrine:database:drop --force" :allow "php artisan migrate"))

(rule (command "prisma")
      (args (or (positional "migrate" "reset")
                (and (positional "db" "push") (anywhere "--force-reset" "--accept-data-loss"))
                (and (positional "db" "execute") (input (destructive-sql)))))
      (effect :ask "Drops the application's data")
      (instead "prisma migrate dev")
      (check :ask "prisma migrate reset -f" :ask "prisma db push --force-reset" :allow "prisma db push"))

(rule (command "mix")
      (args (or (anywhere "ecto.drop" "ecto.reset") (and (positional "ecto.rollback") (anywhere "--all"))))
      (certain)
      (effect :ask "Drops the application's database")
      (check :ask "mix ecto.reset" :allow "mix ecto.migrate"))

(rule (command (or "flyway" "liquibase"))
      (args (positional (* *) (or "clean" "dropAll" "drop-all")))
      (effect :ask "Drops everything in the schema")
      (check :ask "flyway -url=x clean" :ask "liquibase drop-all" :allow "flyway migrate"))

(rule (command (or "mvn" "mvnw" "gradle" "gradlew"))
      (args (anywhere "flyway:clean" "flywayClean" "liquibase:dropAll"))
      (certain)
      (effect :ask "Drops everything in the schema")
      (check :ask "./gradlew flywayClean" :allow "mvn clean"))

(rule (command (or "alembic" "flask"))
      (args (and (positional (* *) "downgrade" "base") (forbidden "--sql")))
      (certain)
      (effect :ask "Undoes every migration, which drops the tables")
      (check :ask "alembic downgrade base" :allow "alembic downgrade -1"))

(rule (command (or "sequelize" "sequelize-cli" "typeorm" "typeorm-ts-node-commonjs" "typeorm-ts-node-esm" "knex" "mikro-orm"))
      (args (or (anywhere "db:drop" "db:migrate:undo:all" "db:seed:undo:all" "schema:drop" "schema:fresh" "migration:fresh")
                (and (anywhere "migrate:rollback") (anywhere "--all"))
                (positional "query" (destructive-sql))))
      (effect :ask "Drops the application's tables")
      (check :ask "sequelize db:drop" :ask "typeorm schema:drop" :ask "knex migrate:rollback --all" :allow "knex migrate:latest"))

(rule (command (or "supabase" "diesel" "sqlx" "wp"))
      (args (or (positional (or "db" "database") (or "reset" "drop" "clean")) (positional "site" "empty")))
      (effect :ask "Drops the application's database")
      (check :ask "supabase db reset --linked" :ask "sqlx database drop" :allow "supabase db push"))

(rule (command (or "dotnet" "dotnet-ef"))
      (args (and (or (positional (? "ef") "database" "drop") (positional (? "ef") "database" "update" "0")) (forbidden "--dry-run")))
      (certain)
      (effect :ask "Drops the application's database or its tables")
      (check :ask "dotnet ef database drop -f" :allow "dotnet ef database update"))

(rule (command (or "dbmate" "goose" "migrate" "drush" "atlas" "drizzle-kit"))
      (args (or (positional (* *) (or "drop" "reset" "sql-drop" "sql:drop")) (positional "schema" "clean")
                (and (positional "push") (anywhere "--force"))))
      (effect :ask "Drops the application's tables, or its migrations")
      (check :ask "dbmate drop" :ask "goose postgres url reset" :allow "dbmate up"))

(rule (command (or "npm" "pnpm" "yarn" "bun"))
      (args (positional (? "run") (or "db:drop" "db:reset" "db:wipe")))
      (certain)
      (effect :ask "By its name, the script drops the application's database")
      (check :ask "npm run db:reset" :allow "npm run db:migrate"))
