//! One set of requests and responses, for every caller that speaks JSON.

mod handle;
mod options;
mod parse;
mod request;
mod response;
mod rpc;

pub use self::request::Request;
pub use self::response::{Counts, Response};
pub use self::rpc::{rpc, rpc_with};
