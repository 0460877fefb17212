"""The plant's tables, views and roles, by version. docs/plant.md describes them."""

_TABLES = """
CREATE SCHEMA asplan;
CREATE TABLE asplan.version (version integer NOT NULL);
INSERT INTO asplan.version VALUES (0);
CREATE TABLE asplan.plans (id text PRIMARY KEY, file text NOT NULL CHECK (file::json IS NOT NULL));
CREATE TABLE asplan.lots (
    id text PRIMARY KEY, plan_id text NOT NULL REFERENCES asplan.plans, rank bigint NOT NULL);
CREATE TABLE asplan.events (
    sequence bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    lot_id text NOT NULL REFERENCES asplan.lots, number integer NOT NULL, id text NOT NULL UNIQUE,
    at text NOT NULL CHECK (at::timestamptz IS NOT NULL), kind text NOT NULL, person text NOT NULL,
    reason text NOT NULL, position integer, typed text NOT NULL,
    value text CHECK (value::numeric IS NOT NULL OR value IS NULL),
    data text NOT NULL CHECK (coalesce(nullif(data, ''), '0')::json IS NOT NULL),
    parent text, station text NOT NULL, check_number integer NOT NULL, item text NOT NULL,
    sent_by text NOT NULL DEFAULT session_user, received timestamptz NOT NULL DEFAULT now());
CREATE INDEX ON asplan.events (lot_id, number);
CREATE TABLE asplan.publications (
    id text PRIMARY KEY, plan_id text NOT NULL REFERENCES asplan.plans, at text NOT NULL,
    person text NOT NULL, station text NOT NULL, rank bigint NOT NULL,
    sent_by text NOT NULL DEFAULT session_user);

CREATE FUNCTION asplan.refuse() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN RAISE EXCEPTION ''records are append-only''; END';
-- Numbers are handed out before a commit. With one writer at a time they are in the order of the
-- commits too, so "all after my last number" skips nothing.
CREATE FUNCTION asplan.take_turn() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN PERFORM pg_catalog.pg_advisory_xact_lock(1095979084); RETURN NULL; END';
"""
_GUARDS = """
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON asplan.{table}
    EXECUTE FUNCTION asplan.refuse();
CREATE TRIGGER take_turn BEFORE INSERT ON asplan.{table} EXECUTE FUNCTION asplan.take_turn();
"""
# These say in SQL what `branches.py` and `Record` say in Python, and a test compares the two.
_VIEWS = """
CREATE VIEW asplan.history_ends AS
    SELECT e.lot_id, e.id FROM asplan.events e WHERE NOT EXISTS (
        SELECT FROM asplan.events later WHERE later.lot_id = e.lot_id AND (later.parent = e.id
            OR later.kind = 'settlement' AND strpos(later.data, '"' || e.id || '"') > 0
            OR e.kind = 'loss' AND later.kind <> 'loss' AND later.number >= e.number));
CREATE VIEW asplan.lot_events AS
    SELECT l.id AS lot_id, h.number, h.kind, h.at::timestamptz AS at, h.station, h.person,
        h.reason, h.position, h.typed, h.value::numeric AS value, nullif(h.data, '')::json AS data
    FROM asplan.lots l, LATERAL (
        WITH RECURSIVE path AS (
            SELECT * FROM asplan.events WHERE id = (
                SELECT min(id) FROM asplan.history_ends WHERE lot_id = l.id HAVING count(*) = 1)
            UNION ALL SELECT e.* FROM asplan.events e
                JOIN path ON e.id = path.parent AND e.number = path.number - 1)
        SELECT * FROM path WHERE EXISTS (SELECT FROM path WHERE number = 0)) h;
CREATE VIEW asplan.lot_readings AS
    SELECT l.id AS lot_id, r.* FROM asplan.lots l, LATERAL (
        WITH h AS (SELECT * FROM asplan.lot_events WHERE lot_id = l.id)
        SELECT position + 1 AS item, value, typed, at, station, person FROM h
        WHERE kind IN ('reading', 'correction') AND NOT EXISTS (
            SELECT FROM h later WHERE later.number > h.number AND (
                later.kind = 'correction' AND later.position = h.position
                OR later.kind = 'withdrawal' AND later.position <= h.position))) r;
CREATE VIEW asplan.lot_verdicts AS
    SELECT l.id AS lot_id, p.file::json ->> 'part' AS part,
        coalesce(p.file::json ->> 'characteristic', p.file::json #>> '{checks,0,characteristic}')
            AS characteristic,
        coalesce(p.file::json ->> 'revision', '1') AS revision, v.*
    FROM asplan.lots l JOIN asplan.plans p ON p.id = l.plan_id, LATERAL (
        WITH h AS (SELECT * FROM asplan.lot_events WHERE lot_id = l.id),
        latest AS (SELECT DISTINCT ON (kind) * FROM h ORDER BY kind, number DESC),
        held AS (SELECT FROM latest WHERE kind = 'queries' AND data::text <> '[]'),
        verdict AS (
            SELECT * FROM latest WHERE kind = 'verdict' AND NOT EXISTS (SELECT FROM held)
            AND NOT EXISTS (SELECT FROM h WHERE kind = 'withdrawal'
                AND h.number > latest.number AND h.position < latest.position))
        SELECT details.data ->> 'lot' AS lot, details.data ->> 'supplier' AS supplier,
            details.data ->> 'inspector' AS inspector, first.station,
            first.at::timestamptz AS began,
            CASE WHEN NOT EXISTS (SELECT FROM h) THEN 'unsettled'
                WHEN EXISTS (SELECT FROM h WHERE kind = 'void') THEN 'void'
                WHEN EXISTS (SELECT FROM held) THEN 'held'
                ELSE coalesce(verdict.typed, 'open') END AS status,
            verdict.position AS n, (verdict.data ->> 'mean')::numeric AS mean,
            (verdict.data ->> 's')::numeric AS s, (verdict.data ->> 'q')::float8 AS q,
            (SELECT typed FROM latest WHERE kind = 'disposition') AS disposition
        FROM (SELECT * FROM asplan.events WHERE lot_id = l.id ORDER BY number LIMIT 1) first
        LEFT JOIN verdict ON true, LATERAL (SELECT coalesce(
            (SELECT data FROM latest WHERE kind = 'details'), nullif(first.data, '')::json) AS data
        ) details) v;
"""
# Roles belong to the whole server, so another plant's database may have made them.
_FIRST_ROLES = """
DO $$ BEGIN
    IF to_regrole('asplan_station') IS NULL THEN CREATE ROLE asplan_station; END IF;
    IF to_regrole('asplan_reader') IS NULL THEN CREATE ROLE asplan_reader; END IF;
END $$;
GRANT USAGE ON SCHEMA asplan TO asplan_station, asplan_reader;
GRANT SELECT ON ALL TABLES IN SCHEMA asplan TO asplan_station, asplan_reader;
GRANT INSERT ON asplan.plans, asplan.lots TO asplan_station;
GRANT INSERT (lot_id, number, id, at, kind, person, reason, position, typed, value, data, parent,
    station, check_number, item) ON asplan.events TO asplan_station;
GRANT INSERT (id, plan_id, at, person, station, rank) ON asplan.publications TO asplan_station;
"""
# Views may gain columns only at their end, if reports that read them are to keep working.
_VIEWS_OF_CHECKS = """
CREATE OR REPLACE VIEW asplan.lot_events AS
    SELECT l.id AS lot_id, h.number, h.kind, h.at::timestamptz AS at, h.station, h.person,
        h.reason, h.position, h.typed, h.value::numeric AS value, nullif(h.data, '')::json AS data,
        h.check_number, nullif(h.item, '') AS serial
    FROM asplan.lots l, LATERAL (
        WITH RECURSIVE path AS (
            SELECT * FROM asplan.events WHERE id = (
                SELECT min(id) FROM asplan.history_ends WHERE lot_id = l.id HAVING count(*) = 1)
            UNION ALL SELECT e.* FROM asplan.events e
                JOIN path ON e.id = path.parent AND e.number = path.number - 1)
        SELECT * FROM path WHERE EXISTS (SELECT FROM path WHERE number = 0)) h;
CREATE VIEW asplan.plan_checks AS
    SELECT p.id AS plan_id, (c.number - 1)::integer AS check_number,
        c.content ->> 'characteristic' AS characteristic,
        c.content #>> '{standard,severity}' AS severity
    FROM asplan.plans p, json_array_elements(
        coalesce(p.file::json -> 'checks', json_build_array(p.file::json))
    ) WITH ORDINALITY c(content, number);
CREATE OR REPLACE VIEW asplan.lot_readings AS
    SELECT l.id AS lot_id, r.* FROM asplan.lots l, LATERAL (
        WITH h AS (SELECT * FROM asplan.lot_events WHERE lot_id = l.id)
        SELECT position + 1 AS item, value, typed, at, station, person, check_number, serial,
            coalesce((data ->> 'items')::integer, 1) AS items
        FROM h WHERE kind IN ('reading', 'correction') AND NOT EXISTS (
            SELECT FROM h later WHERE later.number > h.number
            AND later.check_number = h.check_number AND (
                later.kind = 'correction' AND later.position = h.position
                OR later.kind = 'withdrawal' AND later.position <= h.position))) r;
CREATE VIEW asplan.check_verdicts AS
    SELECT l.id AS lot_id, v.* FROM asplan.lots l, LATERAL (
        WITH h AS (
            SELECT * FROM asplan.lot_events
            WHERE lot_id = l.id AND kind IN ('verdict', 'queries', 'withdrawal')),
        latest AS (
            SELECT DISTINCT ON (kind, check_number) * FROM h
            ORDER BY kind, check_number, number DESC)
        SELECT c.check_number, c.characteristic, c.severity,
            CASE WHEN held.data IS NOT NULL THEN 'held' ELSE coalesce(verdict.typed, 'open') END
                AS status,
            verdict.position AS n, (verdict.data ->> 'mean')::numeric AS mean,
            (verdict.data ->> 's')::numeric AS s, (verdict.data ->> 'q')::float8 AS q,
            (verdict.data ->> 'count')::integer AS nonconforming,
            coalesce(held.data #>> '{0,kind}' IN ('plan_changed', 'rejected_before'), false)
                AS holds_lot
        FROM asplan.plan_checks c
        LEFT JOIN latest held ON held.check_number = c.check_number AND held.kind = 'queries'
            AND held.data::text <> '[]'
        LEFT JOIN latest verdict ON verdict.check_number = c.check_number
            AND verdict.kind = 'verdict' AND held.data IS NULL AND NOT EXISTS (
                SELECT FROM h WHERE kind = 'withdrawal' AND h.check_number = c.check_number
                AND h.number > verdict.number AND h.position < verdict.position)
        WHERE c.plan_id = l.plan_id) v;
CREATE OR REPLACE VIEW asplan.lot_verdicts AS
    SELECT l.id AS lot_id, p.file::json ->> 'part' AS part, v.characteristic,
        coalesce(p.file::json ->> 'revision', '1') AS revision, v.lot, v.supplier, v.inspector,
        v.station, v.began, v.status, v.n, v.mean, v.s, v.q, v.disposition
    FROM asplan.lots l JOIN asplan.plans p ON p.id = l.plan_id, LATERAL (
        WITH h AS (SELECT * FROM asplan.lot_events WHERE lot_id = l.id),
        latest AS (SELECT DISTINCT ON (kind) * FROM h ORDER BY kind, number DESC),
        checks AS (SELECT * FROM asplan.check_verdicts WHERE lot_id = l.id)
        SELECT coalesce(one.characteristic, '') AS characteristic, details.data ->> 'lot' AS lot,
            details.data ->> 'supplier' AS supplier, details.data ->> 'inspector' AS inspector,
            first.station, first.at::timestamptz AS began,
            CASE WHEN NOT EXISTS (SELECT FROM h) THEN 'unsettled'
                WHEN EXISTS (SELECT FROM h WHERE kind = 'void') THEN 'void'
                WHEN EXISTS (SELECT FROM checks WHERE holds_lot) THEN 'held'
                ELSE (SELECT status FROM checks ORDER BY array_position(
                    ARRAY['reject', 'held', 'open', 'next_sample', 'accept'], status) LIMIT 1)
                END AS status,
            one.n, one.mean, one.s, one.q,
            (SELECT typed FROM latest WHERE kind = 'disposition') AS disposition
        FROM (SELECT * FROM asplan.events WHERE lot_id = l.id ORDER BY number LIMIT 1) first
        LEFT JOIN checks one ON (SELECT count(*) FROM checks) = 1, LATERAL (SELECT coalesce(
            (SELECT data FROM latest WHERE kind = 'details'), nullif(first.data, '')::json) AS data
        ) details) v;
GRANT SELECT ON asplan.plan_checks, asplan.check_verdicts TO asplan_station, asplan_reader;
"""
# PostgreSQL stores JSON with an escaped NUL, but no operator can then read any of its keys.
_VIEWS_DESPITE_NUL = r"""
CREATE FUNCTION asplan.readable(data text) RETURNS json LANGUAGE sql IMMUTABLE AS
    $$SELECT replace(replace(nullif(data, ''), '\\', '\u005c'), '\u0000', '\ufffd')::json$$;
""" + "".join(
    statement.replace("nullif(h.data, '')::json", "asplan.readable(h.data)").replace(
        "nullif(first.data, '')::json", "asplan.readable(first.data)"
    )
    + ";"
    for statement in _VIEWS_OF_CHECKS.split(";")
    if "::json AS data" in statement or "first.data" in statement
)
# To work a lot out takes a millisecond or two, so a search by number or month needs it done before.
# The table holds no record. It can be rebuilt from the events, as the last statement does.
_KEPT_VERDICTS = """
DO $$ BEGIN
    EXECUTE 'CREATE VIEW asplan.verdicts_from_events AS ' || pg_get_viewdef('asplan.lot_verdicts');
END $$;
CREATE TABLE asplan.verdicts (LIKE asplan.verdicts_from_events, PRIMARY KEY (lot_id));
CREATE INDEX ON asplan.verdicts (lot);
CREATE INDEX ON asplan.verdicts (began);
CREATE FUNCTION asplan.work_out(lot_ids text[]) RETURNS void LANGUAGE plpgsql
    SET jit = off SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE each_id text;
BEGIN
    DELETE FROM asplan.verdicts WHERE lot_id = ANY(lot_ids);
    FOREACH each_id IN ARRAY coalesce(lot_ids, '{}') LOOP
        BEGIN
            INSERT INTO asplan.verdicts
                SELECT * FROM asplan.verdicts_from_events WHERE lot_id = each_id;
        EXCEPTION WHEN data_exception THEN
            -- One unsound row must not stop a station from sending.
            INSERT INTO asplan.verdicts (lot_id, status) VALUES (each_id, 'unsettled');
        END;
    END LOOP;
END $$;
CREATE FUNCTION asplan.keep_verdicts() RETURNS trigger LANGUAGE plpgsql
    SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS
    'BEGIN PERFORM asplan.work_out(array_agg(DISTINCT lot_id)) FROM added; RETURN NULL; END';
CREATE TRIGGER keep_verdicts AFTER INSERT ON asplan.events REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION asplan.keep_verdicts();
CREATE OR REPLACE VIEW asplan.lot_verdicts AS SELECT * FROM asplan.verdicts;
SELECT asplan.work_out(array_agg(id)) FROM asplan.lots;
"""
# A lot that was not drawn for inspection has no verdict, and is not open either.
_SKIPPED_LOTS = """
ALTER VIEW asplan.verdicts_from_events RENAME TO verdicts_of_checks;
CREATE VIEW asplan.verdicts_from_events AS
    SELECT lot_id, part, characteristic, revision, lot, supplier, inspector, station, began,
        CASE WHEN status = 'open' AND 'skip' = (
            SELECT typed FROM asplan.lot_events e WHERE e.lot_id = v.lot_id AND kind = 'receipt'
            ORDER BY number DESC LIMIT 1) THEN 'skipped' ELSE status END AS status,
        n, mean, s, q, disposition
    FROM asplan.verdicts_of_checks v;
SELECT asplan.work_out(array_agg(DISTINCT lot_id)) FROM asplan.events WHERE kind = 'receipt';
"""
# The function says whether this connection's user may publish plans and change people.
_REGISTER = """
CREATE TABLE asplan.register (
    id text PRIMARY KEY, kind text NOT NULL, data text NOT NULL, at text NOT NULL,
    person text NOT NULL, station text NOT NULL, rank bigint NOT NULL,
    sent_by text NOT NULL DEFAULT session_user);
ALTER TABLE asplan.version ADD COLUMN engineers_only boolean NOT NULL DEFAULT false;
CREATE FUNCTION asplan.may_issue() RETURNS boolean LANGUAGE sql
    SET search_path = pg_catalog, pg_temp AS $$
    SELECT NOT bool_or(engineers_only) OR pg_has_role(session_user, 'asplan_engineer', 'member')
    FROM asplan.version $$;
CREATE FUNCTION asplan.engineers_only() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    IF asplan.may_issue() THEN RETURN NEW; END IF;
    RAISE insufficient_privilege USING MESSAGE = 'only an engineer''s user may do this';
END $$;
CREATE TRIGGER engineers_only BEFORE INSERT ON asplan.publications
    FOR EACH ROW EXECUTE FUNCTION asplan.engineers_only();
CREATE TRIGGER engineers_only BEFORE INSERT ON asplan.register
    FOR EACH ROW WHEN (NEW.kind = 'person') EXECUTE FUNCTION asplan.engineers_only();
"""
_GAUGE_HOLDS_LOT = next(
    statement.replace("CREATE VIEW", "CREATE OR REPLACE VIEW").replace(
        "'rejected_before'", "'rejected_before', 'gauge_overdue'"
    )
    for statement in _VIEWS_OF_CHECKS.split(";")
    if "CREATE VIEW asplan.check_verdicts" in statement
)
# A reporting tool has no need of the passwords' hashes.
ROLES = f"""{_FIRST_ROLES}
DO $$ BEGIN
    IF to_regrole('asplan_engineer') IS NULL THEN
        CREATE ROLE asplan_engineer IN ROLE asplan_station;
    END IF;
END $$;
GRANT INSERT (id, kind, data, at, person, station, rank) ON asplan.register TO asplan_station;
REVOKE SELECT ON asplan.register FROM asplan_reader;
"""
_GUARDED = ("plans", "lots", "events", "publications")

# Step i takes a database from version i to i + 1. A released step is never edited.
MIGRATIONS = [
    "".join([_TABLES, *(_GUARDS.format(table=table) for table in _GUARDED), _VIEWS, _FIRST_ROLES]),
    _VIEWS_OF_CHECKS,
    # A lot's details may have further fields, which a station of version 2 would take for damage.
    "SELECT",
    _VIEWS_DESPITE_NUL + _KEPT_VERDICTS,
    _SKIPPED_LOTS,
    _REGISTER + _GUARDS.format(table="register") + _GAUGE_HOLDS_LOT,
]
VERSION = len(MIGRATIONS)
# No station reads the views, and most lots have no further details.
LEAST_FOR_SYNCING, LEAST_FOR_LATER_DETAILS, LEAST_FOR_REGISTER = 1, 3, 6
