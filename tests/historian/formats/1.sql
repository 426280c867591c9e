-- A store as format 1 wrote it. Never edit this file: every later version must read it.
BEGIN TRANSACTION;
CREATE TABLE alarms (
        id INTEGER PRIMARY KEY, key TEXT NOT NULL, tag TEXT NOT NULL, kind TEXT NOT NULL,
        priority TEXT NOT NULL, message TEXT NOT NULL, state TEXT NOT NULL,
        raised_at REAL NOT NULL);
INSERT INTO "alarms" VALUES(1,'limit ps1.p1.power above 480500','ps1.p1.power','limit','high','Насос 1','acknowledged',1782889201.0);
CREATE TABLE blocks (
        source INTEGER NOT NULL, first REAL NOT NULL, last REAL NOT NULL,
        scans INTEGER NOT NULL, data BLOB NOT NULL);
INSERT INTO "blocks" VALUES(1,1782889200.0,1782889201.0,2,X'780163600002873D7BF4F4264EBC75CBD111C40583053ED1B2B28E8E3B18E4185A195E330432EC60B8F7C3BE1E2897080058360DB4');
CREATE TABLE journal (
        id INTEGER PRIMARY KEY, time REAL NOT NULL, alarm_id INTEGER NOT NULL, tag TEXT NOT NULL,
        kind TEXT NOT NULL, event TEXT NOT NULL, priority TEXT NOT NULL, message TEXT NOT NULL);
INSERT INTO "journal" VALUES(1,1782889201.0,1,'ps1.p1.power','limit','raised','high','Насос 1');
INSERT INTO "journal" VALUES(2,1782889202.0,1,'ps1.p1.power','limit','acknowledged','high','Насос 1');
CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "meta" VALUES('purpose','site');
CREATE TABLE recent (source INTEGER NOT NULL, time REAL NOT NULL, data BLOB NOT NULL);
INSERT INTO "recent" VALUES(1,1782889202.0,X'00000000406B1D4114AE47E17A14DE3F');
INSERT INTO "recent" VALUES(1,1782889203.0,X'00000000E07A1D41000000000000F87F0061');
CREATE TABLE source_tags (
        tag TEXT NOT NULL, source INTEGER NOT NULL, place INTEGER NOT NULL,
        PRIMARY KEY (tag, source)) WITHOUT ROWID;
INSERT INTO "source_tags" VALUES('ps1.p1.flow',1,1);
INSERT INTO "source_tags" VALUES('ps1.p1.power',1,0);
CREATE TABLE sources (
        id INTEGER PRIMARY KEY, device TEXT NOT NULL, tags TEXT NOT NULL,
        step REAL NOT NULL, max_gap REAL NOT NULL, first REAL, last REAL);
INSERT INTO "sources" VALUES(1,'plc','["ps1.p1.power", "ps1.p1.flow"]',1.0,5.0,1782889200.0,1782889201.0);
CREATE INDEX blocks_by_time ON blocks (source, last, first);
CREATE INDEX journal_by_time ON journal (time);
COMMIT;
PRAGMA application_id = 1315009391;
PRAGMA user_version = 1;
