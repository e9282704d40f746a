//! One thread draws rows while another edits.
//!
//! The editor sends a snapshot after each edit. It never waits for a frame, and a frame never sees
//! half of an edit.

use std::sync::mpsc;

use costgraph::{Builder, NewItem, Snapshot};

fn main() -> Result<(), costgraph::Error> {
    let mut builder = Builder::new();
    let bill = builder.schedule("Bill");
    let walls = builder.add(bill, NewItem::new("1", "Walls"));
    let line = builder.add(walls, NewItem::new("1.1", "Brickwork").quantity(40, "m2").rate(65));
    let mut document = builder.build()?;
    let (repaint, snapshots) = mpsc::channel::<Snapshot>();

    let drawing = std::thread::spawn(move || {
        while let Ok(oldest) = snapshots.recv() {
            // A slow frame skips to the newest.
            let snapshot = snapshots.try_iter().last().unwrap_or(oldest);
            let rows = snapshot.schedule(bill)?.window(0, 50);
            assert_eq!(rows[0].total, rows[1].total);
            println!("{} {:?}", rows[0].name, rows[0].total);
        }
        Ok(())
    });
    for rate in 66..70 {
        document.set_rate(line, rate)?;
        repaint.send(document.snapshot()).unwrap();
    }
    drop(repaint);
    drawing.join().unwrap()
}
