//! Blocks, their state and their plan.

use axum::Json;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use crate::http::access::{Admin, Planner, Viewer};
use crate::http::answer::{Rendering, RenderingChoice, Table, created_or_updated};
use crate::http::conditional::{listed, tagged};
use crate::http::extract::{Columns, File, Large, NoBody, Path, Query, Small};
use crate::service::Service;
use crate::service::blocks::map::YardMap;
use crate::service::blocks::stock::{StockList, StockOptions, Stocked, Stocktake};
use crate::service::blocks::views::{self, PlanView};
use crate::service::blocks::{BlockPage, BlockRequest, BlockView};
use crate::service::files::Hints;
use crate::service::input::Text;
use crate::service::page::Paging;
use crate::terminal::Result;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_blocks))
        .routes(routes!(get_yard_map))
        .routes(routes!(put_block, get_block, delete_block))
        .routes(routes!(get_state))
        .routes(routes!(get_plan))
        .routes(routes!(post_stock))
        .routes(routes!(post_yard_stock))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct BlockPath {
    /// The terminal's own id for the block.
    #[param(value_type = String, example = "A1")]
    pub block: Text,
}

/// List blocks
///
/// By id, each with its fill and its crane. Role: viewer.
#[utoipa::path(get, path = "/blocks", tag = "blocks", params(Paging),
    responses((status = 200, description = "A page of blocks.", body = BlockPage)))]
async fn list_blocks(caller: Viewer, Query(paging): Query<Paging>) -> Result<Json<BlockPage>> {
    caller.service().blocks(&paging).await.map(Json)
}

/// Read the yard map
///
/// How many boxes of each call and port stand in each bay of every block. Role: viewer.
#[utoipa::path(get, path = "/yard", tag = "blocks", responses((status = 200, description = "The map.", body = YardMap)))]
async fn get_yard_map(caller: Viewer) -> Result<Json<YardMap>> {
    caller.service().yard_map().await.map(Json)
}

/// Create or change a block
///
/// Also resizes it, closes bays and stacks, and sets its strategy. Role: planner.
#[utoipa::path(put, path = "/blocks/{block}", tag = "blocks", params(BlockPath), request_body = BlockRequest,
    responses((status = 201, description = "Created.", body = BlockView), (status = 200, description = "Updated.", body = BlockView),
        (status = 409, description = "A box stands where the block would be closed or gone.")))]
async fn put_block(caller: Planner, Path(path): Path<BlockPath>, body: Small) -> Result<(StatusCode, Json<BlockView>)> {
    // Read in two passes, since flattening would lose the path of a bad field.
    let of_the_view =
        ["strategy", "id", "version", "crane_bay", "cranes", "last_route", "clock", "summary", "warnings"];
    let request = BlockRequest { layout: body.json_beside(&of_the_view)?, choice: body.parse()?.0 };
    caller.service().put_block(&caller.actor, &path.block, request).await.map(created_or_updated)
}

/// Read a block
///
/// Its layout, fill and crane. Carries an `ETag`, for `If-Match`. Role: viewer.
#[utoipa::path(get, path = "/blocks/{block}", tag = "blocks", params(BlockPath),
    responses((status = 200, description = "The block.", body = BlockView)))]
async fn get_block(caller: Viewer, Path(path): Path<BlockPath>) -> Result<Response> {
    // The tag is read first, so that it is never newer than the body.
    let tag = caller.service().block_tag(&path.block).await?;
    Ok(tagged(&tag, Json(caller.service().block(&path.block).await?)))
}

/// Delete a block
///
/// Only an empty one that no open call uses. Role: admin.
#[utoipa::path(delete, path = "/blocks/{block}", tag = "blocks", params(BlockPath), responses((status = 204, description = "Deleted.")))]
async fn delete_block(caller: Admin, Path(path): Path<BlockPath>, _: NoBody) -> Result<StatusCode> {
    caller.service().delete_block(&caller.actor, &path.block).await.map(|()| StatusCode::NO_CONTENT)
}

/// What `read` gives with its tag, or a 304 if the client already has the block as it stands.
async fn unless_unchanged<T: Table>(
    service: &Service,
    block: &str,
    rendering: Rendering,
    headers: &HeaderMap,
    read: impl Future<Output = Result<(T, String)>>,
) -> Result<Response> {
    let held = listed(headers, header::IF_NONE_MATCH);
    if !held.is_empty() {
        let tag = rendering.tag(&service.block_tag(block).await?);
        if held.iter().any(|held| held == "*" || *held == tag) {
            return Ok(tagged(&tag, StatusCode::NOT_MODIFIED));
        }
    }
    read.await.map(|(table, tag)| tagged(&rendering.tag(&tag), rendering.answer(block, table)))
}

/// Read a block's state
///
/// The boxes that stand in it: the paper's ST_n. Carries an `ETag`, and honours `If-None-Match`. Role: viewer.
#[utoipa::path(get, path = "/blocks/{block}/state", tag = "blocks", params(BlockPath, RenderingChoice),
    responses((status = 200, description = "The state.", content((views::State = "application/json"), (String = "text/csv"))),
        (status = 304, description = "Unchanged.")))]
async fn get_state(
    caller: Viewer,
    Path(path): Path<BlockPath>,
    rendering: Rendering,
    headers: HeaderMap,
) -> Result<Response> {
    unless_unchanged(caller.service(), &path.block, rendering, &headers, caller.service().state(&path.block)).await
}

/// Read a block's plan
///
/// A slot for each booked box still to come that fits: the paper's Pl_n. Carries an `ETag`, and honours
/// `If-None-Match`. Role: viewer.
#[utoipa::path(get, path = "/blocks/{block}/plan", tag = "blocks", params(BlockPath, RenderingChoice),
    responses((status = 200, description = "The plan.", content((PlanView = "application/json"), (String = "text/csv"))),
        (status = 304, description = "Unchanged.")))]
async fn get_plan(
    caller: Viewer,
    Path(path): Path<BlockPath>,
    rendering: Rendering,
    headers: HeaderMap,
) -> Result<Response> {
    unless_unchanged(caller.service(), &path.block, rendering, &headers, caller.service().plan(&path.block)).await
}

/// Record stock
///
/// Boxes that already stand in the block, or with `replace` all that do. The list is taken whole or not at all. Role: planner.
#[utoipa::path(post, path = "/blocks/{block}/stock", tag = "blocks", params(BlockPath, StockOptions, Hints, Columns),
    request_body(description = "JSON, or a stock list as CSV, TSV, XLSX, XLS or ODS under any content type.",
        content((StockList = "application/json"), (File = "application/octet-stream"))),
    responses((status = 200, description = "What was recorded.", body = Stocked),
        (status = 409, description = "A box would float or share a slot, or is already in the yard.")))]
async fn post_stock(
    caller: Planner,
    Path(path): Path<BlockPath>,
    Query(options): Query<StockOptions>,
    hints: Hints,
    body: Large,
) -> Result<Json<Stocked>> {
    Ok(Json(take_stock(&caller, Some(&path.block), options, &hints, &body).await?.of_its_block()))
}

/// Record the whole yard's stock
///
/// One list for any number of blocks, each box with its own. A file's rows for blocks that the yard does not have are
/// left out, with a warning. The rest is taken whole or not at all. Role: planner.
#[utoipa::path(post, path = "/stock", tag = "blocks", params(StockOptions, Hints, Columns),
    request_body(description = "JSON, or a stock list as CSV, TSV, XLSX, XLS or ODS under any content type.",
        content((StockList = "application/json"), (File = "application/octet-stream"))),
    responses((status = 200, description = "What was recorded.", body = Stocktake),
        (status = 409, description = "A box would float or share a slot, or is already in the yard.")))]
async fn post_yard_stock(
    caller: Planner,
    Query(options): Query<StockOptions>,
    hints: Hints,
    body: Large,
) -> Result<Json<Stocktake>> {
    Ok(Json(take_stock(&caller, None, options, &hints, &body).await?.in_brief()))
}

async fn take_stock(
    caller: &Planner,
    block: Option<&str>,
    options: StockOptions,
    hints: &Hints,
    body: &Large,
) -> Result<Stocktake> {
    match body.is_json() {
        true => caller.service().add_stock(&caller.actor, block, &body.json()?, options).await,
        false => caller.service().import_stock(&caller.actor, block, &body.bytes, hints, options).await,
    }
}
